#include "ui/panes/guarantee_feed.h"

#include "core/view/guarantee_support.h"

namespace stepscope::ui {

GuaranteeFeed::GuaranteeFeed(Workspace& workspace)
    : workspace_(workspace),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) {
              const std::string why =
                  failure.message.empty() ? "stopped." : "no answer: " + failure.message + ".";
              if (!verdictsArrived_) {
                  verdicts_.front().sentence = why;
                  verdicts_.front().brief = "Not known.";
              }
              if (!always_)
                  always_ = {Converges::Unknown,
                             Verdict{Verdict::Tone::Neutral, "As n → ∞", why, "convergence"}.about(
                                 Verdict::Topic::Always, "Not known.")};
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
    verdictsArrived_ = false;
    always_.reset();
    pause_.start();
}

void GuaranteeFeed::complete(MethodCard& card) const {
    card.add(verdicts_);
    if (always_)
        card.add(*always_);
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
        context.post([this, verdicts = guaranteeVerdicts(study, context.task)] {
            verdicts_ = verdicts;
            verdictsArrived_ = true;
            emit arrived();
        });
        context.post([this, always = firstAlwaysAnswer(study, context.task)] {
            always_ = always;
            emit arrived();
        });
        return [this, always = alwaysAnswer(study, context.task)] {
            always_ = always;
            emit arrived();
        };
    };
}

} // namespace stepscope::ui
