#include "core/view/animation.h"

#include "core/design/tuner.h"
#include "core/experiment/edits.h"
#include "core/method/typed_names.h"

#include <algorithm>

namespace stepscope {
namespace {

/// The words that two titles start with, as "root modulus" of "root modulus at n = 3".
std::string commonTitle(const std::string& first, const std::string& second) {
    if (second == first || second.starts_with(first + ' ') || second.starts_with(first + ','))
        return first;
    std::string common(first.begin(), std::ranges::mismatch(first, second).in1);
    common.erase(std::min({common.rfind(" at n"), common.rfind(' '), common.size()}));
    return common.empty() ? first : common.substr(0, common.size() - (common.ends_with(',') ? 1 : 0));
}

class Animator {
public:
    Animator(const ViewRequest& request, DataSource& data, const Task& task)
        : request_(request), data_(data), task_(task),
          options_(readOptions<AnimationOptions>(request.study.experiment.view, "animation")),
          views_(request.view == allPanesKey ? Navigation(request.study.experiment.view).paneSlots()
                                             : Texts{request.view}),
          latest_(request.study) {
        if (options_.sweep.empty())
            chooseIterations();
        else
            chooseValues();
    }

    Animation animation() {
        Animation result{views_};
        task_.report("Fitting the axes");
        const std::vector<Figure> axes = fixedAxes();
        for (const double value : values_) {
            task_.throwIfCancelled();
            Scene& scene = result.scenes.emplace_back(sceneAt(value, axes));
            for (std::size_t i = 0; i < axes.size(); ++i) {
                scene.figures[i].x = axes[i].x;
                scene.figures[i].y = axes[i].y;
                if (scene.figures[i].heat && axes[i].heat)
                    scene.figures[i].heat->scale = axes[i].heat->scale;
            }
            task_.report("Computing frame " + countText(result.scenes.size()) + " of " +
                         countText(values_.size()));
        }
        return result;
    }

private:
    /// Slowly at first, where most happens.
    void chooseIterations() {
        const auto last = static_cast<double>(request_.study.options().iterations);
        const auto count = std::min(static_cast<double>(options_.frames - 1), last);
        if (std::ranges::any_of(views_, [](const std::string& view) {
                return view == methodCardKey || viewKindOf(view).needs.cursor;
            }))
            for (std::size_t frame = 0; static_cast<double>(frame) < count; ++frame)
                values_.push_back(
                    static_cast<double>(frame) +
                    std::floor((last - count) * std::pow(static_cast<double>(frame) / count, 2)));
        values_.push_back(last);
    }

    void chooseValues() {
        const Parameters numbers = sweptNumbers(request_.study);
        number_ =
            within({Section::View}, [&] { return entryOf(numbers, options_.sweep, "animation.sweep"); });
        Interval range = number_.slider;
        if (number_.key == "a")
            range = {0.5 * std::get<double>(*number_.fallback), 1.5 * std::get<double>(*number_.fallback)};
        if (!options_.range.empty())
            range = {options_.range[0], options_.range[1]};
        for (const double value : range.samples(options_.frames, number_.logarithmic && range.low > 0 &&
                                                                     range.high > 10 * range.low))
            values_.push_back(number_.kind == ValueKind::Integer ? std::round(value) : rounded(value, 12));
        values_.erase(std::unique(values_.begin(), values_.end()), values_.end());
    }

    Study studyAt(double value) {
        Experiment experiment = request_.study.experiment;
        if (options_.sweep.empty()) {
            latest_.experiment.view.set("cursor", value);
            return latest_;
        }
        Settings& run = experiment.runs[selectedRunOf(experiment)];
        const bool own =
            findParameter(tunableNumbers(*request_.study.runs[selectedRunOf(experiment)]->plan()),
                          number_.key) != nullptr;
        setRunNumber(own ? run : experiment.objective, number_.key, value);
        latest_ = prepareStudy(experiment, data_, task_, latest_);
        executeStudy(latest_, task_);
        return latest_;
    }

    Scene sceneAt(double value, const std::vector<Figure>& axes) {
        ViewRequest request{
            .study = studyAt(value), .width = request_.width, .height = request_.height, .playing = true};
        Scene scene{options_.sweep.empty() ? "iteration " + countText(static_cast<std::size_t>(value)) +
                                                 " of " + countText(request.study.options().iterations)
                                           : number_.label + " = " + roundedText(value)};
        for (std::size_t i = 0; i < views_.size(); ++i) {
            request.view = views_[i];
            Figure& figure = scene.figures.emplace_back();
            if (request.view == methodCardKey) {
                scene.card = methodCard(request.study, task_);
                scene.card.add(guaranteeVerdicts(request.study, task_));
                scene.card.add(alwaysAnswer(request.study, task_));
                continue;
            }
            if (!axes.empty() && axes[i].obstacle.empty())
                setZoom(request.study.experiment.view, request.view, Box{axes[i].x.range, axes[i].y.range});
            figure = buildFigure(request, task_);
            // The writer of the numbers would keep every frame's runs in memory.
            figure.numbers = nullptr;
        }
        return scene;
    }

    /// Round what the first, the middle and the last frame would show by themselves.
    std::vector<Figure> fixedAxes() {
        std::vector<Figure> axes = sceneAt(values_.back(), {}).figures;
        for (const double value : {values_[values_.size() / 2], values_.front()}) {
            const Scene scene = sceneAt(value, {});
            for (std::size_t i = 0; const Figure& other : scene.figures) {
                Figure& all = axes[i++];
                if (!all.obstacle.empty())
                    all = other;
                for (const auto& [axis, own] : {std::pair(&all.x, &other.x), std::pair(&all.y, &other.y)}) {
                    if (!other.obstacle.empty() || axis->logarithmic != own->logarithmic)
                        continue;
                    axis->range.include(own->range.low);
                    axis->range.include(own->range.high);
                    axis->title = commonTitle(axis->title, own->title);
                }
            }
        }
        if (views_.size() == 1 && !axes.front().obstacle.empty())
            throw InputError("the view " + inQuotes(views_.front()) + " has nothing to show. " +
                             axes.front().obstacle);
        return axes;
    }

    const ViewRequest& request_;
    DataSource& data_;
    const Task& task_;
    AnimationOptions options_;
    Texts views_;
    Study latest_;
    Parameter number_;
    Vector values_;
};

} // namespace

Parameters sweptNumbers(const Study& study) {
    Parameters numbers = tunableNumbers(*study.runs[selectedRunOf(study.experiment)]->plan());
    const Settings& objective = study.experiment.objective;
    Parameters own = objectiveParameters(objective);
    for (const auto& [name, value] : objective.valueOr("parameters", Names()))
        own.push_back({.key = name, .label = name, .slider = rangeForName(value)});
    for (const Parameter& parameter : own)
        if (!parameter.slider.empty() && parameter.appliesTo(objective) &&
            findParameter(numbers, parameter.key) == nullptr)
            numbers.push_back(parameter);
    return numbers;
}

Animation animationOf(const ViewRequest& request, DataSource& data, const Task& task) {
    return Animator(request, data, task).animation();
}

} // namespace stepscope
