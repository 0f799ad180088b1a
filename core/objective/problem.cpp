#include "core/objective/problem.h"

#include "core/base/random.h"
#include "core/objective/automatic_choices.h"
#include "core/objective/composite_minimum.h"

#include <algorithm>
#include <cctype>
#include <cmath>

namespace stepscope {
namespace {

/// The rounding of a computed eigenvalue, as a share of L.
constexpr double spectrumRounding = 1e-12;
/// A Hessian may come from differences, so a negative eigenvalue must be this share of the largest to
/// count.
constexpr double clearlyNegative = 1e-9;

std::optional<double> numberIn(const Settings& settings, std::string_view key,
                               std::optional<double> otherwise) {
    const auto* const number = settings.get<double>(key);
    return number != nullptr ? *number : otherwise;
}

Vector startOf(const Objective& objective, const Settings& settings) {
    const std::size_t dimension = objective.dimension();
    if (const auto* const list = settings.get<Vector>("start")) {
        if (list->size() != dimension)
            throw InputError("start", "lists " + countText(list->size(), "number") +
                                          ", but the dimension is " + countText(dimension));
        return *list;
    }
    if (settings.is("start", "auto"))
        return automaticStart(objective);
    return settings.has("start") ? Vector(dimension, settings.is("start", "ones") ? 1 : 0)
                                 : objective.defaultStart();
}

} // namespace

const Parameters& problemParameters() {
    static const Parameters parameters{
        {.key = "start",
         .label = "start",
         .help = "The start point: a list of numbers, ones, zeros, or auto for a point where f has a slope.",
         .kind = ValueKind::NumberList,
         .choices = {{"ones"}, {"zeros"}, {"auto"}},
         .advanced = true},
        positive({.key = "L",
                  .label = "L",
                  .help = "The largest curvature of f, to use in place of the computed one. For your own "
                          "function, auto estimates it from a trial run.",
                  .choices = {{"auto"}},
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

// NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is public.
Problem::Problem(ObjectivePointer objective, Settings settings)
    : objective_(std::move(objective)), traits_(objective_->traits()),
      givenSmoothness_(numberIn(settings, "L", traits_.smoothness)),
      givenMinimum_(numberIn(settings, "minimum", traits_.minimum)),
      seeksMinimum_(!settings.is("minimum", "none")),
      followsPath_(traits_.localSmoothness && settings.is("L", "auto")),
      start_(startOf(*objective_, settings)) {
    if (TermPointer added = termOf(settings, start_.size())) {
        added->prox(start_, 0);
        if (settings.flag("intercept") && !added->ignoresLast())
            traits_.notices.push_back(
                std::string(added->constrains() ? "The constraint holds" : "The term covers") +
                " the intercept too. To leave it out, set intercept = \"free\", or "
                "untick and tick the intercept in the window.");
        objective_ = std::make_shared<Composite>(std::move(objective_), std::move(added), start_,
                                                 givenSmoothness_, followsPath_);
    }
}

const ProximalTerm* Problem::term() const {
    const Composite* const composite = compositeOf(*objective_);
    return composite != nullptr ? &composite->term() : nullptr;
}

double Problem::valueAt(std::span<const double> x, std::span<double> gradient) const {
    const double smooth = objective_->evaluate(x, gradient);
    return term() != nullptr ? smooth + term()->value(x) : smooth;
}

std::string Problem::named(std::string text) const {
    const auto standsAlone = [&text](std::size_t i) {
        return i >= text.size() || std::isalpha(static_cast<unsigned char>(text[i])) == 0;
    };
    for (std::size_t i = 0; i < text.size() && term() != nullptr; ++i)
        if (text[i] == 'f' && standsAlone(i - 1) && standsAlone(i + 1))
            text[i] = 'F';
    return text;
}

double Problem::smoothness(const Task& task) const {
    return givenSmoothness_ ? *givenSmoothness_ : ownSmoothness(task);
}

bool Problem::givenSmoothnessIsLow(const Task& task) const {
    return givenSmoothness_ && *givenSmoothness_ < ownSmoothness(task) * (1 - spectrumRounding);
}

double Problem::trustedSmoothness(const Task& task) const {
    return traits_.quadratic && givenSmoothnessIsLow(task) ? ownSmoothness(task) : positiveSmoothness(task);
}

bool Problem::smoothnessIsAssumed(const Task& task) const {
    return !traits_.quadratic && givenSmoothnessIsLow(task);
}

std::string Problem::doubtAboutSmoothness(const Task& task) const {
    std::string doubt;
    if (smoothnessIsLocal())
        doubt =
            followsPath_ ? " is only an estimate from a trial run" : " is only the curvature near the start";
    else if (smoothnessIsAssumed(task))
        doubt = " is given, and is below the computed value";
    else if (traits_.localSmoothness)
        doubt = " is given, and cannot be checked for your own function";
    else
        return {};
    return "L = " + roundedText(smoothness(task), 3) + doubt +
           ". If f curves more anywhere on a run's path, the verdicts and bounds do not hold";
}

bool Problem::smoothnessIsBound(const Task& task) const {
    return !givenSmoothness_ && objective_->smoothnessIsBound(task);
}

bool Problem::strongConvexityIsBound(const Task& task) const {
    return objective_->leastCurvatureIsBound(task);
}

double Problem::ownSmoothness(const Task& task) const {
    return smoothness_.get(task, [&] {
        task.report("Computing L");
        return followsPath_ && term() == nullptr ? smoothnessAlongPath(*objective_, nullptr, start_, task)
                                                 : objective_->smoothness(start_, task);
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
    const int trials = work() > 1e5 ? 3 : dimension() <= 10 ? 200 : 20;
    for (int trial = 0; trial < trials; ++trial) {
        Vector values;
        try {
            values = spectrumAt(*objective_, point, task).values;
        } catch (const InputError&) {
            // A user's code may have no value at a random point.
            values.clear();
        }
        if (!values.empty() && values.front() < -clearlyNegative * std::abs(values.back()))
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
        if (leastCurvature(task) == 0 && strongConvexityIsBound(task))
            return Convexity::Unknown;
        return leastCurvature(task) >= 0 || leastCurvature(task) >= -spectrumRounding * smoothness(task)
                   ? Convexity::Convex
                   : Convexity::NotConvex;
    });
}

MinimumSearch Problem::findMinimum(const Task& task) const {
    if (!seeksMinimum_)
        return {.whyNot = "f* is switched off"};
    MinimumSearch search{objective_->exactMinimum()};
    const Composite* const composite = compositeOf(*objective_);
    if (traits_.quadratic && convexity(task) == Convexity::NotConvex) {
        search = {.whyNot = composite != nullptr ? "f curves downward, so F may have many local minima"
                                                 : "f has no minimum, since it curves downward"};
    } else if (search.found) {
        search.found->estimated =
            search.found->estimated || (traits_.quadratic && convexity(task) == Convexity::Unknown);
    } else if (!givenMinimum_ || work() < (traits_.minimum ? 1e6 : 1e5)) {
        // A given value still leaves the point to find, which only some views need; do so when it is cheap.
        task.report("Finding f*");
        try {
            search = composite != nullptr ? compositeMinimum(*composite, *this, task)
                                          : objective_->searchMinimum(start_, task);
        } catch (const InputError& error) {
            // The runs may never come to the point at which a user's code has failed.
            if (error.field().key != "file")
                throw;
            search = {.whyNot = "the search for f* failed in " + error.cause()};
        }
    }
    if (!givenMinimum_)
        return search;
    return {Minimum{*givenMinimum_, search.found ? std::move(search.found->point) : Vector()}};
}

const std::optional<Minimum>& Problem::minimum(const Task& task) const {
    return minimum_.get(task, [&] { return findMinimum(task); }).found;
}

const std::optional<Minimum>* Problem::minimumIfKnown() const {
    const MinimumSearch* const search = minimum_.peek();
    return search != nullptr ? &search->found : nullptr;
}

const std::optional<Minimum>* Problem::minimumIfAtHand(const Task& task) const {
    if (minimumIfKnown() != nullptr)
        return minimumIfKnown();
    const bool convexityAtHand = traits_.convex || traits_.work == 0 || dimension() <= 100;
    if (!seeksMinimum_ || (convexityAtHand && objective_->exactMinimum()))
        return &minimum(task);
    // A frame of f between two of f − f* would flicker.
    minimum_.waitUntil(made_ + std::chrono::milliseconds(60));
    return minimumIfKnown();
}

std::optional<double> Problem::gapIfKnown(double value) const {
    const auto* const known = minimumIfKnown();
    return known != nullptr && known->has_value() ? std::optional(value - (*known)->value) : std::nullopt;
}

std::string Problem::whyNoMinimum(const Task& task) const {
    return minimum_.get(task, [&] { return findMinimum(task); }).whyNot;
}

Texts Problem::notices(const Task& task) const {
    Texts notices = traits_.notices;
    if (convexity(task) == Convexity::NotConvex)
        notices.emplace_back(
            traits_.quadratic && term() == nullptr
                ? "Warning: the matrix is indefinite, so f has no minimum and runs will diverge."
                : "f is not convex: L and f* are local, and no bound is certified.");
    if (traits_.quadratic && work() < 1e7 && givenSmoothnessIsLow(task))
        notices.push_back("The given L is below the top eigenvalue, " + roundedText(ownSmoothness(task), 7) +
                          ", which the verdicts use instead.");
    return notices;
}

} // namespace stepscope
