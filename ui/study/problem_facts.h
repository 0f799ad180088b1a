#pragma once

#include "core/objective/problem.h"
#include "ui/jobs/job_runner.h"

namespace stepscope::ui {

/// Works out L, m, f* and the notices of a problem in the background.
class ProblemFacts : public QObject {
    Q_OBJECT

public:
    enum class State {
        Missing, ///< Not begun, stopped or failed.
        Underway,
        Complete,
    };

    explicit ProblemFacts(JobRunner& jobs) : jobs_(jobs) {}

    [[nodiscard]] State state() const { return state_; }
    [[nodiscard]] Progress progress() const { return job_.progress(); }
    // What is known so far.
    [[nodiscard]] const std::string& summary() const { return summary_; }
    [[nodiscard]] const Texts& notices() const { return notices_; }

    void start(std::shared_ptr<const Problem> problem);
    void stop() { job_.stop(); }
    void clear();

signals:
    void changed();
    void failed(const stepscope::ui::Failure& failure);

private:
    JobRunner& jobs_;
    Job job_;
    State state_ = State::Missing;
    std::string summary_;
    Texts notices_;
};

} // namespace stepscope::ui
