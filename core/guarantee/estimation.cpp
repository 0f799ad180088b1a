#include "core/guarantee/estimation.h"

#include "core/kernels/kernels.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace stepscope {
namespace {

/// The Schur matrix then takes 72 MB, and about a second to factorise.
constexpr std::size_t mostPairs = 3000;

} // namespace

Sizes sizesOnQuadratics(const Method& method, const Question& question) {
    return sizesOnQuadratics(
        [&](double lambda) { return pointsOnQuadratic(method, lambda, question.iterations); }, question);
}

Sizes sizesOnQuadratics(const std::function<Vector(double)>& pointsAt, const Question& question) {
    static constexpr double least = 1e-120;
    const std::size_t count = question.iterations + 1;
    const double q = question.convexity;
    Sizes sizes{Vector(count, std::sqrt(least)), Vector(count, least), least};
    for (const double angle : Interval{0, std::numbers::pi / 2}.samples(4 * count + 16)) {
        const double share = std::pow(std::sin(angle), 2);
        const double lambda = q + (1 - q) * share;
        const Vector x = pointsAt(lambda);
        for (std::size_t i = 0; i < count; ++i) {
            sizes.slopes[i] = std::max(sizes.slopes[i], share * std::abs(x[i]));
            sizes.heights[i] = std::max(sizes.heights[i], share * x[i] * x[i] / 2);
        }
        const std::array factors{lambda / 2, lambda * lambda, 1.0};
        sizes.value = std::max(sizes.value,
                               factors[static_cast<std::size_t>(question.criterion)] * x.back() * x.back());
    }
    return sizes;
}

Estimation::Estimation(std::vector<Vector> points, const Question& question, Sizes sizes)
    : question_(question), star_(question.iterations + 1), sizes_(std::move(sizes)),
      taken_((star_ + 1) * star_), solver_(programOf(std::move(points))) {
    survey();
}

void Estimation::setCorners(std::vector<Vector> points) {
    corners_ = std::move(points);
    for (std::size_t i = 0; i < star_; ++i) {
        corners_[i][i + 1] -= 1;
        for (std::size_t j = 0; j < star_; ++j)
            corners_[i][j + 1] *= sizes_.slopes[j];
    }
    corners_.emplace_back(star_ + 1);
}

std::vector<Vector> Estimation::programVectors() const {
    std::vector<Vector> vectors = corners_;
    vectors.emplace_back(star_ + 1).front() = 1;
    return vectors;
}

void Estimation::moveTo(std::vector<Vector> points) {
    setCorners(std::move(points));
    solver_.setVectors(programVectors());
}

std::optional<double> Estimation::centre(double share, int mostSteps, const Task& task) {
    const auto value = solver_.centre(share / static_cast<double>(solver_.degree()), mostSteps, task);
    survey();
    return value;
}

Vector Estimation::slopes() const {
    Vector slopes = solver_.slopes();
    slopes.resize(star_ * (star_ + 1));
    for (std::size_t i = 0; i < star_; ++i)
        for (std::size_t j = 0; j < star_; ++j)
            slopes[(i * (star_ + 1)) + j + 1] *= sizes_.slopes[j];
    return slopes;
}

sdp::Program Estimation::programOf(std::vector<Vector> points) {
    const std::size_t order = star_ + 1;
    const double q = question_.convexity;
    setCorners(std::move(points));
    sdp::Program program{
        .vectors = programVectors(), .matrixCosts = Vector(order * order), .costs = Vector(star_)};
    const auto addSquare = [&](double weight, const Vector& vector) {
        for (std::size_t j = 0; j < order; ++j)
            for (std::size_t k = 0; k < order; ++k)
                program.matrixCosts[(j * order) + k] += weight * vector[j] / sizes_.value * vector[k];
    };
    Vector measured = corners_[star_ - 1];
    measured.back() += sizes_.slopes.back();
    if (question_.criterion == Criterion::Gradient) {
        kernels::combine(measured, q, measured.data(), {}, {});
        measured.back() += (1 - q) * sizes_.slopes.back();
    }
    addSquare(question_.criterion == Criterion::Gap ? q / 2 : 1, measured);
    if (question_.criterion == Criterion::Gap) {
        program.matrixCosts.back() +=
            (1 - q) / 2 * sizes_.slopes.back() / sizes_.value * sizes_.slopes.back();
        program.costs.back() = (1 - q) * sizes_.heights.back() / sizes_.value;
    }

    program.constraints.push_back({.row = 0, .plus = star_ + 1, .bound = 1});
    for (std::size_t j = 0; j < star_; ++j) {
        program.constraints.push_back(takeIn(star_, j));
        if (j > 0)
            program.constraints.push_back(takeIn(j - 1, j));
        if (j + 1 < star_)
            program.constraints.push_back(takeIn(j + 1, j));
    }
    return program;
}

sdp::Constraint Estimation::takeIn(std::size_t i, std::size_t j) {
    Vector edge(corners_[i].size());
    std::ranges::transform(corners_[i], corners_[j], edge.begin(), std::minus());
    const double unit = sizes_.slopes[j] * std::sqrt(kernels::dot(edge, edge)) + sizes_.heights[j] +
                        (i < star_ ? sizes_.heights[i] : 0);
    pairs_.push_back({i, j, unit});
    taken_[(i * star_) + j] = true;
    sdp::Constraint constraint{j + 1, i, j, sizes_.slopes[j] / unit, {{j, sizes_.heights[j] / unit}}};
    if (i < star_)
        constraint.terms.push_back({i, -sizes_.heights[i] / unit});
    return constraint;
}

void Estimation::survey() {
    static constexpr std::size_t mostForOnePoint = 2;
    standing_ = solver_.standing();
    const std::size_t order = star_ + 1;
    const Vector gram = solver_.matrix();
    const Vector products = solver_.products();
    Vector heights = solver_.variables();
    std::ranges::transform(heights, sizes_.heights, heights.begin(), std::multiplies());
    const auto product = [&](std::size_t i) { return std::span(products).subspan(i * order, order); };
    Vector squares;
    for (std::size_t i = 0; i < star_; ++i)
        squares.push_back(kernels::dot(corners_[i], product(i)));

    violation_ = 0;
    inside_ = true;
    violated_.clear();
    slacks_.resize(star_ * star_);
    Vector shares(star_);
    Vector terms(star_);
    for (std::size_t j = 0; j < star_; ++j) {
        inside_ = inside_ && sizes_.slopes[j] * product(j)[j + 1] > heights[j];
        for (std::size_t i = 0; i < star_; ++i) {
            shares[i] = 1;
            const double slack = slacks_[(i * star_) + j] =
                heights[i] - heights[j] - sizes_.slopes[j] * (product(i)[j + 1] - product(j)[j + 1]);
            inside_ = inside_ && (i == j || slack > 0);
            if (i == j || taken_[(i * star_) + j] || !(slack < 0))
                continue;
            const double distance =
                std::sqrt(std::max(squares[i] + squares[j] - 2 * kernels::dot(corners_[i], product(j)), 0.0));
            terms[i] = std::max(distance * sizes_.slopes[j] * std::sqrt(gram[(j + 1) * (order + 1)]), -slack);
            shares[i] = slack / terms[i];
            violation_ = std::max(violation_, -shares[i]);
        }
        // Of a run of violated points, the worst usually mends the rest.
        std::vector<std::size_t> dips;
        for (std::size_t i = 0; i < star_; ++i)
            if (shares[i] < 0 && (i == 0 || shares[i] <= shares[i - 1]) &&
                (i + 1 == star_ || shares[i] <= shares[i + 1]))
                dips.push_back(i);
        std::ranges::sort(dips, {}, [&shares](std::size_t i) { return shares[i]; });
        for (const std::size_t i : std::span(dips).first(std::min(dips.size(), mostForOnePoint)))
            violated_.push_back({{i, j}, terms[i]});
    }
}

bool Estimation::takeInViolated(const Estimation& other) {
    if (other.violated_.empty() || pairs_.size() >= mostPairs)
        return false;
    std::vector<sdp::Constraint> constraints;
    Vector slacks;
    for (const auto& [pair, terms] : other.violated_) {
        if (taken_[(pair.i * star_) + pair.j])
            continue;
        constraints.push_back(takeIn(pair.i, pair.j));
        const double slack =
            std::max(std::abs(slacks_[(pair.i * star_) + pair.j]), terms * std::min(standing_.gap, 1.0));
        slacks.push_back(slack / pairs_.back().unit);
    }
    solver_.add(constraints, slacks);
    return true;
}

bool Estimation::step(const Task& task) {
    const bool moved = solver_.step(task);
    survey();
    return moved;
}

std::vector<ProofWeight> Estimation::weights() const {
    const Vector multipliers = solver_.multipliers();
    std::vector<ProofWeight> weights;
    for (std::size_t k = 1; const auto& [i, j, unit] : pairs_)
        weights.push_back({i, j, multipliers[k++] * (sizes_.value / unit) / (1 - question_.convexity)});
    return weights;
}

GramData Estimation::data() const {
    GramData data{solver_.matrix(), sizes_.slopes, solver_.variables()};
    data.scales.insert(data.scales.begin(), 1);
    std::ranges::transform(data.heights, sizes_.heights, data.heights.begin(), std::multiplies());
    return data;
}

} // namespace stepscope
