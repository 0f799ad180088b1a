#pragma once

#include "ui/document/document.h"
#include "ui/jobs/job_runner.h"
#include "ui/study/live_study.h"

namespace stepscope::ui {

/// What every part of a window works on. It outlives them all.
struct Workspace {
    explicit Workspace(Experiment experiment) : document(std::move(experiment)), studies(document, jobs) {}

    /// Null while the study does not have the document's selected run.
    [[nodiscard]] RecordPointer selectedRecord() const {
        return studies.study().recordOf(document.experiment().runs[document.selectedRun()].id);
    }

    JobRunner jobs;
    Document document;
    LiveStudy studies;
};

} // namespace stepscope::ui
