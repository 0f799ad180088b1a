// A linear rule takes the gradient g_n at x_n = c·s_n, and moves its vectors on by s_(n+1) = A s_n + a·B g_n.
// Eliminating s from consecutive passes gives x_(n+1) as a combination of earlier points and gradients, which
// is a row of a multistep method. The rows are then checked by feeding the same gradients to them and to the
// rule.
#include "core/method/rule/derived_rows.h"

#include "core/base/invariant.h"
#include "core/base/task.h"
#include "core/method/rule/elimination.h"
#include "core/method/rule/linear_passes.h"

namespace stepscope::rules {
namespace {

/// Rows that follow the rule to this share over 64 passes are as good as the rule itself.
constexpr double exactParting = 1e-11;
/// Rows that part from the rule by more are not used at all.
constexpr double mostParting = 1e-6;
/// Added to n, so that no weight is exactly 0. It is far below a double's rounding, and far above a wide
/// number's.
constexpr double earlyNudge = 1e-22;
/// A coefficient below this is only what the nudge left of a 0.
constexpr double nudgeTrace = 1e-20;
/// A step of the rule's own clock must lie between this and its inverse, so that ratios of steps stay
/// finite.
constexpr double leastTick = 1e-100;

/// Before this row, a window may reach back to pass 0.
constexpr std::size_t earlyRows = mostSteps + StateSpace::mostVectors;

/// What counts as 0 in an elimination, as a share of the terms. Far out in n, wide numbers lose ten digits.
template <class T>
constexpr double negligible = std::is_same_v<T, Wide> ? 1e-52 : 64 * epsilon;

PassWindow<double> windowOf(const StateSpace& states, std::size_t n) {
    return {states.size, std::span(states.passes).first((n + 2) * states.stride()), states.rest(0),
            negligible<double>};
}

/// Feeds the same made-up gradients to a rule's passes and to its rows, from rest at pass `first`. Returns
/// how far their points part in each pass, as a share of the largest so far.
Vector partingsOf(const StateSpace& states, std::span<const Row> rows, std::size_t first) {
    std::array<double, StateSpace::mostVectors> vectors{};
    std::array<double, mostSteps> points{};
    std::array<double, mostSteps> gradients{};
    Vector partings;
    double largest = 0;
    for (std::size_t n = first; const Row& row : rows) {
        const double gradient = std::sin(static_cast<double>(1 + (n * n % 1009)));
        const auto earlier = vectors;
        double point = 0;
        for (std::size_t i = 0; i < states.size; ++i) {
            vectors[i] = states.pass(n).b(i) * gradient;
            for (std::size_t j = 0; j < states.size; ++j)
                vectors[i] += states.pass(n).a(i, j) * earlier[j];
            point += states.pass(n + 1).c(i) * vectors[i];
        }
        gradients[row.steps - 1] = gradient;
        double next = 0;
        for (std::size_t j = 0; j < row.steps; ++j)
            next -= (row.alpha[j] * points[j]) + (row.beta[j] * gradients[j]);
        std::shift_left(points.begin(), points.end(), 1);
        std::shift_left(gradients.begin(), gradients.end(), 1);
        points[row.steps - 1] = next;
        largest = std::max({largest, std::abs(point), std::abs(next)});
        partings.push_back(largest > 0 && largest < 1e200 ? std::abs(next - point) / largest : 0);
        ++n;
    }
    return partings;
}

} // namespace

DerivedRows::DerivedRows(const BoundRule& rule, double scale, const StateSpace& states,
                         std::shared_ptr<const LinearPass> pass, const Task& task)
    : pass_(std::move(pass)) {
    if (pass_)
        weights_.emplace(pass_->stages);
    if (pass_ && pass_->implicitStep)
        implicitStep_.emplace(std::vector{*pass_->implicitStep});
    for (std::size_t n = 0; n + 1 < states.count(); ++n) {
        task.throwIfCancelled();
        const auto row = shortestRow(windowOf(states, n), mostSteps);
        if (!row)
            break;
        steps_ = std::max(steps_, rows_.emplace_back(*row).steps);
    }
    fillInEarlyRows(rule, scale, states);
    for (Row& row : rows_)
        row = widened(row, steps_);
    keepFaithfulRows(states);
    for (std::size_t n = 0; implicitStep_ && n < rows_.size(); ++n)
        rows_[n] = solvedRow(rows_[n], static_cast<double>(n));
    followClock(rule.iterations);
}

/// Each row holds by itself, but where one divides by a tiny weight, running them magnifies rounding.
void DerivedRows::keepFaithfulRows(const StateSpace& states) {
    static constexpr std::size_t stretch = 64;
    for (std::size_t first = 0; first < rows_.size(); first += stretch / 2) {
        const Vector partings = partingsOf(
            states, std::span(rows_).subspan(first, std::min(stretch, rows_.size() - first)), first);
        exact_ = exact_ && std::ranges::max(partings) < exactParting;
        const auto astray =
            std::ranges::find_if(partings, [](double parting) { return parting > mostParting; });
        if (astray != partings.end())
            rows_.resize(first + static_cast<std::size_t>(astray - partings.begin()));
    }
}

/// A momentum that starts at 0 leaves the next row open: several do the same. This takes the one that
/// continues the later rows, which the rule gives once nothing is exactly 0.
void DerivedRows::fillInEarlyRows(const BoundRule& rule, double scale, const StateSpace& states) {
    LinearPasses<Wide> nudged(rule, scale, earlyNudge);
    std::vector<Wide> passes;
    if (implicitStep_)
        passes.assign(states.pass(0).numbers, states.pass(1).numbers);
    else
        nudged.appendNext(passes);
    for (std::size_t n = 0; n < std::min(rows_.size(), mostSteps); ++n) {
        nudged.appendNext(passes);
        const auto general = generalRow<Wide>({states.size, passes, {}, negligible<Wide>}, steps_);
        if (!general)
            continue;
        Row alphas{.steps = steps_};
        for (std::size_t j = 0; j < steps_; ++j)
            alphas.alpha[j] =
                std::abs(math::value(general->alpha[j])) < nudgeTrace ? 0 : math::value(general->alpha[j]);
        if (std::ranges::all_of(alphas.alpha, [](double alpha) { return std::abs(alpha) < 100; }))
            rows_[n] = rowWith(windowOf(states, n), alphas).value_or(rows_[n]);
    }
}

template <class T>
RowOf<T> DerivedRows::solvedRow(const RowOf<T>& row, const T& n) const {
    RowOf<T> solved = rowOfSolutions(row, [&](std::size_t j) {
        const T pass = n - static_cast<double>(steps_ - j);
        return pass < 0.0 ? T(0.0) : implicitStep_->at(pass).front();
    });
    for (std::size_t j = 0; j < steps_; ++j)
        if (std::abs(math::value(solved.beta[j])) <= negligible<T> * std::abs(math::value(row.beta[j])))
            solved.beta[j] = 0.0;
    return solved;
}

void DerivedRows::followClock(double iterations) {
    std::array<double, mostSteps> behind{};
    for (const Row& row : rows_) {
        double tick = row.beta[steps_];
        for (std::size_t j = 0; j < steps_; ++j)
            tick += row.alpha[j] * behind[j] + row.beta[j];
        if (!(tick > leastTick && tick < 1 / leastTick)) {
            // Beyond its N a rule may do anything, and that does not spoil the run's grid.
            if (static_cast<double>(ticks_.size()) < iterations)
                ticks_.clear();
            return;
        }
        for (std::size_t j = 0; j + 1 < steps_; ++j)
            behind[j] = behind[j + 1] + tick;
        ticks_.push_back(tick);
    }
}

double DerivedRows::stepAt(double index) const {
    const double row = index - static_cast<double>(steps_ - 1);
    if (ticks_.empty())
        return 1;
    return row < 0 ? 0
                   : ticks_[static_cast<std::size_t>(std::min(row, static_cast<double>(ticks_.size() - 1)))];
}

Asymptotics DerivedRows::course() const {
    Asymptotics course = weights_->course().with(implicitStep_ ? implicitStep_->course() : Asymptotics());
    // The rows may magnify any swing of a weight.
    course.wobble = course.erratic ? infinity : 0;
    // The weights count passes, and the rows count gradients.
    course.calmFrom *= static_cast<double>(pass_->stageCount());
    course.period *= pass_->stageCount();
    return course.with({});
}

template <class T>
std::vector<T> DerivedRows::passesUpTo(const T& last, std::size_t count) const {
    const auto stages = static_cast<double>(pass_->stageCount());
    const T first = last - static_cast<double>(count - 1);
    // The half keeps rounding from moving the quotient across a whole number.
    T n = stages == 1 ? first : math::floor(T((first + 0.5) / stages));
    const auto skipped =
        static_cast<std::size_t>(std::clamp(std::round(math::value(T(first - n * stages))), 0.0, stages - 1));
    std::vector<T> passes;
    for (; passes.size() < (skipped + count) * pass_->stride(); n += 1.0)
        std::ranges::copy(weights_->at(n), std::back_inserter(passes));
    passes.erase(passes.begin(), passes.begin() + static_cast<std::ptrdiff_t>(skipped * pass_->stride()));
    passes.resize(count * pass_->stride());
    return passes;
}

template <class T>
std::optional<RowOf<T>> DerivedRows::workOutRow(const T& n) const {
    const std::vector<T> passes = passesUpTo(T(n + (implicitStep_ ? 0.0 : 1.0)), steps_ + pass_->size + 1);
    const auto found = shortestRow<T>({pass_->size, passes, {}, negligible<T>}, steps_);
    if (!found)
        return std::nullopt;
    return implicitStep_ ? solvedRow(widened(*found, steps_), n) : widened(*found, steps_);
}

std::optional<RowOf<Wide>> DerivedRows::farRow(const Wide& n) const {
    static constexpr std::size_t mostKept = 1024;
    if (n != n.x[0])
        return workOutRow(n);
    std::unique_lock lock(mutex_);
    if (const auto found = farRows_.find(n.x[0]); found != farRows_.end())
        return found->second;
    lock.unlock();
    const auto row = workOutRow(n);
    lock.lock();
    if (farRows_.size() == mostKept)
        farRows_.clear();
    return farRows_[n.x[0]] = row;
}

template <class T>
RowOf<T> DerivedRows::rowAt(const T& n) const {
    RowOf<T> row{.steps = steps_};
    std::ranges::fill_n(row.alpha.begin(), static_cast<std::ptrdiff_t>(steps_), T(notANumber));
    std::ranges::fill_n(row.beta.begin(), static_cast<std::ptrdiff_t>(steps_), T(notANumber));
    const double place = math::value(n);
    STEPSCOPE_ASSERT(place >= 0 && steps_ <= mostSteps);
    const bool early = place < static_cast<double>(earlyRows);
    if (place < static_cast<double>(rows_.size()) && (early || std::is_same_v<T, double> || !pass_)) {
        const Row& tabled = rows_[static_cast<std::size_t>(place)];
        std::ranges::copy(tabled.alpha, row.alpha.begin());
        std::ranges::copy(tabled.beta, row.beta.begin());
    } else if (pass_ && !early) {
        row = farRow(n).value_or(row);
    }
    const double step = stepAt(place + static_cast<double>(steps_ - 1));
    for (T& beta : row.beta)
        beta /= step;
    return row;
}

template std::optional<Row> DerivedRows::workOutRow(const double&) const;
template RowOf<double> DerivedRows::rowAt(const double&) const;
template RowOf<Wide> DerivedRows::rowAt(const Wide&) const;

} // namespace stepscope::rules
