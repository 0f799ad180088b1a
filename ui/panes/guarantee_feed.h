#pragma once

#include "core/view/method_card.h"
#include "ui/jobs/latest_job.h"
#include "ui/study/workspace.h"

namespace stepscope::ui {

/// Keeps the card's slow verdicts up to date. It waits for a pause in the edits, so that a drag has the cores
/// to itself.
class GuaranteeFeed : public QObject {
    Q_OBJECT

public:
    explicit GuaranteeFeed(Workspace& workspace);

    /// Starts again if the study's runs have changed.
    void follow();
    void cancel();
    [[nodiscard]] bool busy() const { return pause_.isActive() || job_.busy(); }
    /// Adds what has arrived, and a stand-in for the rest.
    void complete(MethodCard& card) const;

signals:
    void arrived();

private:
    Work makeWork();

    Workspace& workspace_;
    LatestJob job_;
    QTimer pause_;
    std::string stamp_;
    std::vector<Verdict> verdicts_;
    bool verdictsArrived_ = false;
    std::optional<AlwaysAnswer> always_;
};

} // namespace stepscope::ui
