#pragma once

#include "ui/jobs/job_runner.h"

#include <QDialog>

namespace stepscope::ui {

/// The examples, each with a picture and a sentence.
class Gallery : public QDialog {
    Q_OBJECT

public:
    Gallery(JobRunner& jobs, QWidget* parent);

signals:
    void chosen(const std::string& name);

private:
    Job loading_;
};

} // namespace stepscope::ui
