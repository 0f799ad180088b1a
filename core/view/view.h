#pragma once

#include "core/experiment/run_report.h"
#include "core/experiment/study.h"
#include "core/view/figure.h"
#include "core/view/view_settings.h"

// A view is one kind of plot. It turns a study into a `Figure`, which holds only numbers and texts, so it can
// run on any thread and without a window. The "cursor" is the iteration that the user has selected.
namespace stepscope {

/// What a view is asked to show.
struct ViewRequest {
    Study study; ///< Its experiment's [view] table gives the options, the selection, the cursor and the zoom.
    std::string view;
    int width = 800; ///< Of the plot area, in pixels.
    int height = 600;
    bool interactive = false; ///< Whether to show the cursor and handles.
    /// Takes a rougher figure while a slow one is under way.
    std::function<void(Figure)> preview;
    bool playing = false; ///< Whether to show the cursor in a figure that is not interactive.
    /// Whether to take a run that has not ended as if it had reached the cursor. See `canGoAhead`.
    bool ahead = false;

    [[nodiscard]] bool showsCursor() const { return interactive || playing; }
};

/// A visible run as it stands at the cursor.
struct ShownRun {
    std::size_t index = 0;
    RunId id = 0; ///< By which an edit finds it again, since the document may have moved on.
    std::string name;
    int colour = 0;
    bool selected = false;
    RecordPointer run;
    std::shared_ptr<const Plan> plan;
    RunRecord::Status status;
    Trace::Rows rows;
    std::size_t iteration = 0; ///< The cursor, or the run's last iteration if that is earlier.
    std::size_t n = 0;         ///< The row in use there.

    [[nodiscard]] const Method& method() const { return plan->method(); }
    [[nodiscard]] bool isFlow() const { return plan->options().method->isFlow; }
    [[nodiscard]] RunAnalyses analyses(const Task& task) const {
        return {*plan, run->options().iterations, task};
    }
    [[nodiscard]] RunReport report(const Problem& problem, const Task& task) const {
        return {plan, run->options(), problem, task};
    }
    /// Differs for runs with other numbers, so that it can key a memo.
    [[nodiscard]] std::string key() const;
};

/// A request, unpacked for the code of a view.
struct ViewInput {
    ViewInput(const ViewRequest& asked, const Task& work);

    const ViewRequest& request;
    const Task& task;
    const Problem& problem;
    Navigation navigation;
    std::vector<ShownRun> runs;
    ShownRun selected; ///< Even if it is hidden.
    std::optional<Box> zoom;
    bool cursorAtEnd = true;

    /// Leaves out the runs that an analysis does not apply to. Returns a note on them, or nothing.
    std::string keepOnly(Need need);
    /// Throws if the analysis does not apply to the selected run.
    void requireOfSelected(Need need) const;

    [[nodiscard]] double smoothness() const { return problem.trustedSmoothness(task); }
};

/// What a view depends on, besides the experiment and its own options.
struct ViewNeeds {
    bool traces = false; ///< Otherwise the runs need not be executed, nor the view redrawn as they go.
    bool cursor = false;
    bool probe = false;
    Need analysis = Need::Nothing; ///< Runs that lack it are left out.
    bool coversTerm = false;       ///< Otherwise its analysis is for f alone.
    /// Of the traces, it reads only the row in use at the cursor and the Hessian there.
    bool onlyPlace = false;
};

struct ViewKind {
    std::string key;
    std::string label;
    std::string help;
    ViewNeeds needs;
    Parameters options;
    std::function<Figure(const ViewInput&)> build;
    std::string group; ///< The question that it helps to answer.
};

struct NoOptions {
    static NoOptions read(OptionReader& /*option*/) { return {}; }
};

/// `kind` with the options that `Options::read` declares, and `build` to draw it with them.
template <class Options>
ViewKind viewOf(ViewKind kind, Figure (*build)(const ViewInput&, const Options&)) {
    kind.options = parametersOf<Options>();
    kind.build = [build](const ViewInput& input) {
        return build(input, readOptions<Options>(input.request.study.experiment.view, input.request.view));
    };
    return kind;
}

const std::vector<ViewKind>& viewCatalogue();
/// The card and every view, grouped by their question.
std::vector<Choice> viewChoices();
/// Throws an input error for an unknown view.
const ViewKind& viewKindOf(std::string_view key);

/// A sentence on what an analysis of the visible runs leaves out, such as their noise. Empty if nothing.
std::string scopeNote(const ViewInput& input, bool coversTerm = false);

/// The figure, with the user's zoom and labels applied.
Figure buildFigure(const ViewRequest& request, const Task& task);

/// Equal stamps give the same figure or card, so a pane need not work it out again.
struct ViewStamp {
    std::string input;
    std::string progress; ///< How far the work that it shows has got.

    ViewStamp() = default;
    /// `view` may be the method card's key.
    ViewStamp(const Study& study, const std::string& view, bool ahead = false);
};

/// Whether the view can be drawn before the runs have ended, with the result that it will have afterwards
/// unless one of them fails.
bool canGoAhead(const Study& study, const std::string& view);

} // namespace stepscope
