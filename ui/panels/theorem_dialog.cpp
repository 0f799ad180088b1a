#include "ui/panels/theorem_dialog.h"

#include "core/experiment/run_report.h"
#include "core/experiment/worst_function.h"
#include "core/view/guarantee_support.h"
#include "ui/plots/latex_html.h"
#include "ui/support/qt_text.h"

#include <QBoxLayout>
#include <QClipboard>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QPushButton>
#include <QScrollBar>
#include <QTextBrowser>

namespace stepscope::ui {
namespace {

QString htmlOfPassage(const theorem::Passage& passage) {
    using Kind = theorem::Passage::Kind;
    QString html;
    for (const std::string& line : passage.lines) {
        if (passage.kind == Kind::Paragraph) {
            html += "<p>" + htmlOfLatex(line) + "</p>";
        } else if (passage.kind == Kind::Display) {
            html += "<p align='center'>" + htmlOfLatex("$" + line) + "</p>";
        } else {
            html += "<tr>";
            for (const QString& entry : qText(line).split(" & "))
                html += "<td align='right'>" + htmlOfLatex("$" + entry.toStdString()) + "&emsp;</td>";
            html += "</tr>";
        }
    }
    return passage.kind == Kind::Matrix
               ? "<table align='center' style='margin-bottom:8px'>" + html + "</table>"
               : html;
}

} // namespace

TheoremDialog::TheoremDialog(Workspace& workspace, QWidget* parent)
    : QDialog(parent), workspace_(workspace), text_(new QTextBrowser(this)),
      job_(
          workspace.jobs, [this] { return makeWork(); },
          [this](const Failure& failure) { showMessage(sentence(failure.message)); }) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Theorem"));
    text_->setObjectName("theorem");
    text_->document()->setDocumentMargin(16);
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Close, this);
    copy_ = buttons->addButton(tr("Copy as &LaTeX"), QDialogButtonBox::ActionRole);
    copy_->setObjectName("copyTheorem");
    auto* const layout = new QVBoxLayout(this);
    layout->addWidget(text_);
    layout->addWidget(buttons);
    resize(
        QSize(fontMetrics().averageCharWidth() * 120, fontMetrics().height() * 42).boundedTo(parent->size()));

    connect(copy_, &QPushButton::clicked, this, [this] { QGuiApplication::clipboard()->setText(latex_); });
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(&workspace.studies, &LiveStudy::studyChanged, this, &TheoremDialog::follow);
    connect(&workspace.studies, &LiveStudy::progressed, this, &TheoremDialog::follow);
    showMessage(tr("Looking for a proof…"));
    follow();
}

void TheoremDialog::follow() {
    const Study& study = workspace_.studies.study();
    const ViewStamp now = study.problem ? ViewStamp(study, std::string(guaranteeViewKey)) : ViewStamp();
    if (std::exchange(stamp_, now.input + now.progress) != stamp_ || !study.problem)
        job_.restart();
}

Work TheoremDialog::makeWork() {
    const Study study = workspace_.studies.study();
    if (!study.problem) {
        showMessage(tr("There is no run yet."));
        return {};
    }
    // What is on show may be about an earlier step.
    copy_->setEnabled(false);
    text_->setEnabled(false);
    return [this, study](const JobContext& context) -> Reply {
        const std::size_t run = selectedRunOf(study.experiment);
        const StatedTheorem stated =
            RunReport(*study.runs[run], *study.problem, context.task)
                .statedTheorem(convexityOf(*study.problem, context.task), study.experiment.runNames()[run]);
        return [this, page = stated.page(context.task)] { display(page); };
    };
}

void TheoremDialog::display(const theorem::Page& page) {
    QString html;
    for (const theorem::Passage& passage : page)
        html += htmlOfPassage(passage);
    const int scrolled = text_->verticalScrollBar()->value();
    text_->setHtml(html);
    text_->verticalScrollBar()->setValue(scrolled);
    text_->setEnabled(true);
    latex_ = qText(latexOfPage(page));
    copy_->setEnabled(true);
}

void TheoremDialog::showMessage(const QString& message) {
    text_->setPlainText(message);
    text_->setEnabled(true);
    copy_->setEnabled(false);
}

} // namespace stepscope::ui
