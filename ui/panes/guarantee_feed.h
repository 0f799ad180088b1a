#pragma once

#include "core/view/verdicts.h"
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
    /// A stand-in until they have arrived.
    [[nodiscard]] const std::vector<Verdict>& verdicts() const { return verdicts_; }

signals:
    void arrived();

private:
    Work makeWork();

    Workspace& workspace_;
    LatestJob job_;
    QTimer pause_;
    std::string stamp_;
    std::vector<Verdict> verdicts_;
};

} // namespace stepscope::ui
