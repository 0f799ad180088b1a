#include "ui/panes/guarantee_feed.h"

#include "core/view/guarantee_support.h"

namespace stepscope::ui {

GuaranteeFeed::GuaranteeFeed(Workspace& workspace)
    : workspace_(workspace),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) {
              verdicts_.front().sentence =
                  failure.message.empty() ? "stopped." : "no answer: " + failure.message + ".";
              emit arrived();
          }) {
    pause_.setSingleShot(true);
    pause_.setInterval(80);
    connect(&pause_, &QTimer::timeout, &job_, &LatestJob::restart);
}

void GuaranteeFeed::follow() {
    const ViewStamp now(workspace_.studies.study(), std::string(guaranteeViewKey));
    if (stamp_ == now.input + now.progress)
        return;
    cancel();
    stamp_ = now.input + now.progress;
    verdicts_ = {awaitedGuarantee()};
    pause_.start();
}

void GuaranteeFeed::cancel() {
    stamp_.clear();
    pause_.stop();
    job_.cancel();
}

Work GuaranteeFeed::makeWork() {
    const Study study = workspace_.studies.study();
    if (!study.problem)
        return {};
    return [this, study](const JobContext& context) -> Reply {
        return [this, verdicts = guaranteeVerdicts(study, context.task)] {
            verdicts_ = verdicts;
            emit arrived();
        };
    };
}

} // namespace stepscope::ui
