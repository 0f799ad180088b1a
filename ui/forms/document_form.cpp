#include "ui/forms/document_form.h"

#include "core/experiment/presets.h"
#include "core/solver/sampling.h"
#include "core/view/view_settings.h"
#include "ui/support/qt_text.h"

namespace stepscope::ui {
namespace {

/// A typed function is best seen by its paths, and a lasso by the entries of its solution.
void showWhatSuits(const Settings& objectiveBefore, Experiment& experiment) {
    const auto hasBecome = [&](std::string_view key, std::string_view word) {
        return experiment.objective.is(key, word) && !objectiveBefore.is(key, word);
    };
    if (hasBecome("kind", "formula"))
        bringIntoSight(experiment.view, {"convergence", "trajectory"}, "");
    else if (hasBecome("term", "l1") && !experiment.objective.is("kind", "formula"))
        bringIntoSight(experiment.view, {"convergence", "solution"}, "");
}

} // namespace

DocumentForm::DocumentForm(Workspace& workspace, Section section, QWidget* parent)
    : ParameterForm(parent), workspace_(workspace), section_(section) {
    Document& document = workspace.document;
    connect(this, &ParameterForm::edited, this,
            [this](const std::string& key, const std::optional<Value>& value) {
                if (interceptor_ && interceptor_(key, value))
                    return;
                workspace_.document.editInGesture(tr("change of %1").arg(qText(key)),
                                                  [&](Experiment& experiment) {
                                                      const Settings before = experiment.objective;
                                                      chooseField(experiment, fieldOf(key), value);
                                                      showWhatSuits(before, experiment);
                                                  });
                // A preset may leave the table as it was, and the box must still show what the table holds.
                if (key == "method" || key == "kind")
                    refresh();
            });
    connect(this, &ParameterForm::finished, &document, &Document::endGesture);
    connect(&document, &Document::changed, this, [this] {
        if (shown_ != workspace_.document.experiment().table(fieldOf("")))
            refresh();
        markError();
    });
    connect(&workspace.studies, &LiveStudy::statusChanged, this, &DocumentForm::markError);
    refresh();
}

Field DocumentForm::fieldOf(const std::string& key) const {
    return {section_, section_ == Section::Run ? workspace_.document.selectedRun() : 0, key};
}

void DocumentForm::setUsual(Settings usual) {
    if (std::exchange(usual_, std::move(usual)) != usual_)
        refresh();
}

void DocumentForm::setScheduleIgnored(bool ignored) {
    if (std::exchange(scheduleIgnored_, ignored) != ignored)
        refresh();
}

void DocumentForm::refresh() {
    const Settings values = workspace_.document.experiment().table(fieldOf(""));
    shown_ = values;
    if (section_ != Section::Objective) {
        Parameters parameters = section_ == Section::Run ? runParameters(values) : studyParameters();
        // A schedule that is set keeps its field, so that it can be taken off again.
        if (section_ == Section::Run && values.valueOr<std::string>("schedule", "constant") == "constant" &&
            scheduleIgnored_)
            std::erase_if(parameters, [](const Parameter& parameter) { return parameter.key == "schedule"; });
        // Noise is out of sight until it is used, and then must not be overlooked.
        for (Parameter& parameter : parameters)
            if (findParameter(samplingParameters(), parameter.key) != nullptr && parameter.key != "seed")
                parameter.advanced =
                    !values.has(parameter.key) &&
                    !(parameter.key == "repeats" && (values.has("noise") || values.has("batch")));
        Settings named = values;
        if (section_ == Section::Run && values.has("method"))
            named.set("method", shownMethodOf(values));
        display(withPresets(parameters), named, usual_);
        return;
    }
    // Which of these apply depends on the file, and the data dialog offers just those.
    const Texts byFile{"target", "positive", "features", "header", "one_hot", "matrix", "rhs"};
    Parameters parameters = objectiveParameters(values);
    std::erase_if(parameters, [&](const Parameter& parameter) {
        return std::ranges::count(byFile, parameter.key) > 0 && !values.has(parameter.key) &&
               parameter.key != faultyKey_;
    });
    for (Parameter& parameter : parameters)
        parameter.advanced =
            parameter.advanced && !(parameter.key == "start" && values.is("kind", "formula"));
    display(withPresets(parameters), values, usual_);
}

void DocumentForm::markError() {
    const auto& failure = workspace_.studies.failure();
    const InputError* const error = failure && failure->input ? &*failure->input : nullptr;
    const bool own = error != nullptr && error->field() == fieldOf(error->field().key);
    if (own && section_ == Section::Objective &&
        std::exchange(faultyKey_, error->field().key) != error->field().key)
        refresh();
    showError(own ? error : nullptr);
}

OptionsForm::OptionsForm(Document& document, QWidget* parent) : ParameterForm(parent), document_(document) {
    connect(this, &ParameterForm::edited, this,
            [this](const std::string& key, const std::optional<Value>& value) {
                const std::string fullKey = group_ + "." + key;
                try {
                    if (value)
                        checkViewSettings({{fullKey, *value}});
                } catch (const InputError& error) {
                    const InputError local(key, error.cause());
                    showError(&local);
                    return;
                }
                showError(nullptr);
                document_.editInGesture(tr("change of view"), [&](Experiment& experiment) {
                    setViewOption(experiment.view, group_, key, value);
                });
            });
    connect(this, &ParameterForm::finished, &document, &Document::endGesture);
    connect(&document, &Document::changed, this, [this] {
        if (isVisible())
            refresh();
    });
}

void OptionsForm::setGroup(std::string group, Parameters parameters, Settings usual) {
    group_ = std::move(group);
    parameters_ = std::move(parameters);
    usual_ = std::move(usual);
    refresh();
}

void OptionsForm::refresh() {
    display(parameters_, optionsOf(document_.experiment().view, group_), usual_);
}

} // namespace stepscope::ui
