#pragma once

#include "core/experiment/study.h"
#include "ui/document/document.h"
#include "ui/jobs/latest_job.h"

#include <list>

namespace stepscope::ui {

/// Keeps a study in step with the document: prepares it, runs what has changed, and holds on to the
/// last good one while the document has an error.
class StudyRunner : public QObject {
    Q_OBJECT

public:
    enum class State { Idle, Preparing, Running, Paused };

    /// What is known of the problem so far.
    struct Facts {
        std::string summary;
        Texts notices;
    };

    StudyRunner(Document& document, JobRunner& jobs);

    /// It has no problem until the document's first one is ready.
    [[nodiscard]] const Study& study() const { return study_; }
    [[nodiscard]] const std::optional<Failure>& failure() const { return failure_; }
    [[nodiscard]] const Facts& facts() const { return facts_; }
    [[nodiscard]] const std::shared_ptr<DataSource>& data() const { return data_; }
    [[nodiscard]] State state() const;
    [[nodiscard]] Progress progress() const;
    /// Whether the document has edits that the study does not show.
    [[nodiscard]] bool outdated() const;
    [[nodiscard]] bool live() const { return live_; }
    /// For a moment after an edit, until the runs have ended or have something to show.
    [[nodiscard]] bool settling() const { return settle_.isActive(); }

    /// Resumes, or runs what is outdated or was stopped, or else everything again.
    void run();
    void pause();
    void stop();
    /// Without it, edits that change any number wait for `run`.
    void setLive(bool live);

signals:
    /// Another study, or the same one looked at differently.
    void studyChanged();
    /// The runs have got further.
    void progressed();
    /// Any of state, failure and facts.
    void statusChanged();

private:
    struct Execution {
        RunGroup group;
        Job job;
    };

    void startOver();
    void follow();
    Work preparation();
    void adopt(Study study);
    void startFacts();
    void startRuns();
    void executionEnded();
    void announce();
    void fail(const Failure& failure);
    void setPaused(bool paused);

    Document& document_;
    JobRunner& jobs_;
    std::shared_ptr<DataSource> data_;
    Study study_;
    Study former_; ///< Of the document before this one, kept until the next is ready, since it may have the
                   ///< same data.
    std::optional<Failure> failure_;
    Facts facts_;
    std::vector<RunPointer> rerun_;
    Experiment requested_;
    bool live_ = true;
    bool paused_ = false;
    bool factsComplete_ = false;
    LatestJob prepare_;
    Job factsJob_;
    std::list<Execution> executions_;
    QTimer settle_;
    QTimer tick_;
};

} // namespace stepscope::ui
