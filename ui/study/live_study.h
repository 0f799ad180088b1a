#pragma once

#include "ui/document/document.h"
#include "ui/jobs/latest_job.h"
#include "ui/study/problem_facts.h"
#include "ui/study/run_jobs.h"

namespace stepscope::ui {

/// Keeps a study in step with the document: prepares it, runs what has changed, and holds on to the last good
/// one while the document has an error.
class LiveStudy : public QObject {
    Q_OBJECT

public:
    /// How the study stands to the numbers in the document.
    enum class Sync {
        Current,
        Preparing, ///< A job is making their study.
        Held,      ///< They wait for `run`, since Live is off or their preparation was stopped.
        Refused,   ///< They have an error, which `failure` names.
    };

    /// What is going on, for the run bar.
    enum class State { Idle, Preparing, Running, Paused };

    LiveStudy(Document& document, JobRunner& jobs);
    ~LiveStudy() override;

    /// It has no problem until the document's first one is ready.
    [[nodiscard]] const Study& study() const { return study_; }
    [[nodiscard]] const std::optional<Failure>& failure() const { return failure_; }
    [[nodiscard]] const ProblemFacts& facts() const { return facts_; }
    [[nodiscard]] const std::shared_ptr<DataSource>& data() const { return data_; }
    [[nodiscard]] Sync sync() const { return sync_; }
    [[nodiscard]] State state() const;
    [[nodiscard]] Progress progress() const;
    /// Whether the document has edits that the study does not show.
    [[nodiscard]] bool outdated() const { return documentNumbers_ != studyNumbers_; }
    [[nodiscard]] bool live() const { return live_; }
    /// For a moment after an edit, until the runs have ended or have something to show.
    [[nodiscard]] bool settling() const { return pace_ == Pace::Settling; }

    /// Resumes, or runs what is outdated or was stopped, or else everything again.
    void run();
    /// For a file of the objective that has changed, or may now be run.
    void readAgain() { prepare(); }
    void pause();
    void stop();
    /// Without it, edits that change any number wait for `run`.
    void setLive(bool live);

signals:
    /// Another study, or the same one looked at differently.
    void studyChanged();
    /// Another study, whose runs have only just started. `studyChanged` follows in a moment.
    void runsStarted();
    /// The runs have got further.
    void progressed();
    /// Any of state, failure and facts.
    void statusChanged();
    void runRequested();

private:
    /// What the timer is waiting for.
    enum class Pace {
        Still,
        Settling, ///< To announce a new study, unless its runs end first.
        Ticking,  ///< To report progress.
    };

    void startOver();
    void follow();
    void prepare();
    void hold();
    Work preparation();
    void adopt(Study study);
    void lookAsTheDocumentDoes();
    void enter(Sync sync, std::optional<Failure> failure = {});
    void noteFailure(const Failure& failure);
    void announce();
    void setPace(Pace pace);
    void reportStatus();

    Document& document_;
    JobRunner& jobs_;
    std::shared_ptr<DataSource> data_;
    Study study_;
    /// Of the document before this one. It keeps that data loaded until the next study is ready, which may
    /// need it.
    std::shared_ptr<const Problem> formerProblem_;
    // The keys that change any result, as text. The study's are empty while there is none.
    std::string documentNumbers_;
    std::string studyNumbers_;
    Sync sync_ = Sync::Held;
    std::optional<Failure> failure_;
    std::vector<RecordPointer> rerun_; ///< Not to be taken over by the next preparation.
    bool live_ = true;
    LatestJob prepare_;
    ProblemFacts facts_;
    RunJobs runs_;
    Pace pace_ = Pace::Still;
    QTimer timer_;
};

} // namespace stepscope::ui
