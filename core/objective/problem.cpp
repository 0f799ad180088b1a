#include "core/objective/problem.h"

#include "core/base/random.h"
#include "core/objective/minimiser.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

constexpr std::size_t fewestUsefulPasses = 2000;

Vector startOf(const Objective& objective, const Settings& settings) {
    const std::size_t dimension = objective.dimension();
    if (const auto* const list = settings.get<Vector>("start")) {
        if (list->size() != dimension)
            throw InputError("start", "lists " + countText(list->size(), "number") +
                                          ", but the dimension is " + countText(dimension));
        return *list;
    }
    return settings.has("start") ? Vector(dimension, settings.is("start", "ones") ? 1 : 0)
                                 : objective.defaultStart();
}

} // namespace

const Parameters& problemParameters() {
    static const Parameters parameters{
        {.key = "start",
         .label = "start",
         .help = "The start point: ones, zeros, or a list of numbers.",
         .kind = ValueKind::NumberList,
         .choices = {{"ones"}, {"zeros"}},
         .advanced = true},
        positive({.key = "L",
                  .label = "L",
                  .help = "The smoothness constant to use in place of the computed one.",
                  .advanced = true}),
        {.key = "minimum",
         .label = "f*",
         .help = "The least value of f: a number, none, or auto to have it found.",
         .fallback = "auto",
         .choices = {{"auto"}, {"none"}},
         .advanced = true},
    };
    return parameters;
}

Problem::Problem(ObjectivePointer objective, Settings settings)
    : objective_(std::move(objective)), traits_(objective_->traits()), settings_(std::move(settings)),
      start_(startOf(*objective_, settings_)) {}

double Problem::smoothness(const Task& task) const {
    if (settings_.has("L"))
        return settings_.number("L");
    return smoothness_.get(task, [&] {
        task.report("Computing L");
        return objective_->smoothness(start_, task);
    });
}

double Problem::positiveSmoothness(const Task& task) const {
    const double value = smoothness(task);
    if (value > 0 && value < infinity)
        return value;
    throw InputError("L", std::string(value == 0 ? "the Hessian is zero" : "the Hessian is not finite") +
                              " at the start, so give L or start elsewhere")
        .inSection(Section::Objective);
}

double Problem::leastCurvature(const Task& task) const {
    return leastCurvature_.get(task, [&] { return objective_->leastCurvature(start_, task); });
}

double Problem::strongConvexity(const Task& task) const {
    if (!traits_.convex && !traits_.quadratic)
        return 0;
    // Below this, a computed eigenvalue cannot be told from zero.
    const double noise = traits_.convex ? 0 : 4 * epsilon * smoothness(task);
    return leastCurvature(task) > noise ? leastCurvature(task) : 0;
}

bool Problem::curvesDownNearStart(const Task& task) const {
    Random random(1, 0);
    Vector point = start_;
    for (int trial = 0; trial < (dimension() <= 10 ? 200 : 20); ++trial) {
        const Vector values = spectrumAt(*objective_, point, task).values;
        if (!values.empty() && values.front() < -1e-9 * std::abs(values.back()))
            return true;
        for (std::size_t i = 0; i < point.size(); ++i)
            point[i] = start_[i] + random.normal() * std::max(1.0, std::abs(start_[i]));
    }
    return false;
}

Convexity Problem::convexity(const Task& task) const {
    if (traits_.convex)
        return Convexity::Convex;
    return convexity_.get(task, [&] {
        if (!traits_.quadratic)
            return curvesDownNearStart(task) ? Convexity::NotConvex : Convexity::Unknown;
        return leastCurvature(task) >= 0 || leastCurvature(task) >= -1e-12 * smoothness(task)
                   ? Convexity::Convex
                   : Convexity::NotConvex;
    });
}

std::size_t Problem::passesForMinimum() const {
    return static_cast<std::size_t>(std::min(2e11 / work(), 1e6));
}

std::optional<Minimum> Problem::findMinimum(const Task& task) const {
    if (settings_.is("minimum", "none"))
        return std::nullopt;
    const auto* const given = settings_.get<double>("minimum");
    const bool saddle = traits_.quadratic && convexity(task) == Convexity::NotConvex;
    std::optional<Minimum> found = saddle ? std::nullopt : objective_->exactMinimum();
    // A given value still leaves the point to find, which only some views need; do so when it is cheap.
    if (!found && !saddle && (given != nullptr ? work() < 1e5 : passesForMinimum() >= fewestUsefulPasses)) {
        task.report("Estimating f*");
        found = estimateMinimum(*objective_, start_, passesForMinimum(), task);
    }
    if (given == nullptr)
        return found;
    return Minimum{*given, found ? std::move(found->point) : Vector()};
}

const std::optional<Minimum>& Problem::minimum(const Task& task) const {
    return minimum_.get(task, [&] { return findMinimum(task); });
}

std::string Problem::whyNoMinimum(const Task& task) const {
    if (settings_.is("minimum", "none"))
        return "f* is switched off";
    if (traits_.quadratic && convexity(task) == Convexity::NotConvex)
        return "f has no minimum";
    return passesForMinimum() < fewestUsefulPasses ? "the problem is too large to estimate f*"
                                                   : "no minimum was found, and f may have none";
}

Texts Problem::notices(const Task& task) const {
    Texts notices = traits_.notices;
    if (convexity(task) == Convexity::NotConvex)
        notices.emplace_back(
            traits_.quadratic
                ? "Warning: the matrix is indefinite, so f has no minimum and runs will diverge."
                : "f is not convex: L and f* are local, and no bound is certified.");
    return notices;
}

} // namespace stepscope
