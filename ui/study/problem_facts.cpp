#include "ui/study/problem_facts.h"

#include "core/view/constants_text.h"

namespace stepscope::ui {

void ProblemFacts::start(std::shared_ptr<const Problem> problem) {
    state_ = State::Underway;
    const auto show = [this](std::string summary, Texts notices, State state) -> Reply {
        return [this, summary = std::move(summary), notices = std::move(notices), state] {
            summary_ = summary;
            notices_ = notices;
            state_ = state;
            emit changed();
        };
    };
    const auto work = [show, problem = std::move(problem)](const JobContext& context) {
        // For a small problem, the steps in between would only flicker.
        const bool slow = problem->work() > 1e5;
        if (slow)
            context.post(show("Computing L…", problem->traits().notices, State::Underway));
        const std::string curvature = curvatureText(*problem, context.task) + ",  ";
        const Texts notices = problem->notices(context.task);
        if (slow)
            context.post(show(curvature + "f* …", notices, State::Underway));
        return show(curvature + minimumText(*problem, context.task), notices, State::Complete);
    };
    const auto onFailure = [this](const Failure& failure) {
        state_ = State::Missing;
        emit failed(failure);
    };
    job_ = jobs_.start(work, onFailure, JobRunner::Priority::Background);
}

void ProblemFacts::clear() {
    job_ = {};
    state_ = State::Missing;
    summary_.clear();
    notices_.clear();
}

} // namespace stepscope::ui
