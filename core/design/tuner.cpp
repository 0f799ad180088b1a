#include "core/design/tuner.h"

#include "core/design/appraisal.h"
#include "core/design/goals.h"
#include "core/experiment/edits.h"
#include "core/method/typed_names.h"

#include <algorithm>

namespace stepscope {
namespace {

/// Each variable is the change of a number: in its logarithm, or as a share of its slider.
class Tuner {
public:
    Tuner(const Settings& run, const Parameters& numbers, const Aim& aim, const Problem& problem,
          const std::function<void(const Settings&)>& improved, const Task& task)
        : run_(run), numbers_(numbers), aim_(aim), problem_(problem), improved_(improved), task_(task),
          leader_(numbers.size()) {}

    void tune() {
        task_.report("Tuning");
        meritAt(leader_);
        // Beyond the stable steps there is nothing to follow, and the best may lie on the far side.
        if (numbers_.front().key == "a") {
            Vector point(numbers_.size());
            for (int power = -12; power <= (aim_.needsGuarantee() ? 4 : 14); ++power) {
                point.front() = 0.5 * power;
                meritAt(point);
            }
        }
        std::vector<Interval> bounds;
        for (const Parameter& number : numbers_)
            bounds.push_back({std::min(variableOf(number, number.allowed.low), 0.0),
                              std::max(variableOf(number, number.allowed.high), 0.0)});
        // A simplex collapses on a kink, and a new one may get further.
        for (int round = 0, idle = 0; round < 12 && idle < 2; ++round) {
            const double before = merit_;
            minimiseRough([this](const Vector& point) { return meritAt(point); }, leader_, bounds,
                          round % 2 == 0 ? 0.15 : 0.02, 200 * static_cast<int>(numbers_.size()));
            idle = merit_ < before - 1e-5 ? 0 : idle + 1;
        }
    }

private:
    static double startOf(const Parameter& number) { return std::get<double>(*number.fallback); }
    static bool byFactors(const Parameter& number) { return number.logarithmic && startOf(number) > 0; }
    static double variableOf(const Parameter& number, double value) {
        return byFactors(number) ? std::log(std::max(value, 0.0) / startOf(number))
                                 : (value - startOf(number)) / number.slider.width();
    }

    double meritAt(const Vector& point) {
        task_.throwIfCancelled();
        Settings run = run_;
        Appraisal appraisal;
        try {
            for (std::size_t i = 0; const Parameter& number : numbers_) {
                const double change = point[i++];
                const double value =
                    rounded(byFactors(number) ? startOf(number) * std::exp(change)
                                              : startOf(number) + (change * number.slider.width()),
                            9);
                checkValue(number, value);
                setRunNumber(run, number.key, value);
            }
            appraisal = appraise(run, aim_, Detail::Aim, problem_, task_);
        } catch (const InputError&) {
            return infinity;
        }
        const Score score = appraisal.score(aim_, aim_.cap ? problem_.trustedSmoothness(task_) : 1);
        if (score < best_) {
            best_ = score;
            improved_(run);
        }
        const double merit = (30 * std::log1p(score.excess)) +
                             (aim_.goal == Goal::Final ? meritOfFinal(score.value, problem_, task_).value
                                                       : std::log(score.value + 1e-300));
        if (merit < merit_) {
            merit_ = merit;
            leader_ = point;
        }
        return merit;
    }

    const Settings& run_;
    const Parameters& numbers_;
    const Aim& aim_;
    const Problem& problem_;
    const std::function<void(const Settings&)>& improved_;
    const Task& task_;
    Vector leader_; ///< By merit, which lets it stray over the cap.
    double merit_ = infinity;
    Score best_;
};

} // namespace

Parameters tunableNumbers(const Plan& plan) {
    const Settings& settings = plan.settings();
    Parameters numbers{
        positive({.key = "a", .label = "step a", .fallback = plan.method().scale(), .logarithmic = true})};
    for (Parameter parameter : runParameters(settings)) {
        if (parameter.slider.empty() || parameter.kind != ValueKind::Number || !settings.has(parameter.key))
            continue;
        parameter.fallback = settings.number(parameter.key);
        numbers.push_back(std::move(parameter));
    }
    for (const auto& [name, value] : settings.valueOr("parameters", Names()))
        if (findParameter(numbers, name) == nullptr)
            numbers.push_back({.key = name, .label = name, .fallback = value, .slider = rangeForName(value)});
    return numbers;
}

void tuneNumbers(const Settings& run, const Parameters& numbers, const Aim& aim, const Problem& problem,
                 const std::function<void(const Settings&)>& improved, const Task& task) {
    Tuner(run, numbers, aim, problem, improved, task).tune();
}

} // namespace stepscope
