#pragma once

#include "ui/document/document.h"
#include "ui/jobs/job_runner.h"
#include "ui/jobs/study_runner.h"

namespace stepscope::ui {

/// What every part of a window works on. It outlives them all.
struct Workspace {
    explicit Workspace(Experiment experiment) : document(std::move(experiment)), studies(document, jobs) {}

    JobRunner jobs;
    Document document;
    StudyRunner studies;
};

} // namespace stepscope::ui
