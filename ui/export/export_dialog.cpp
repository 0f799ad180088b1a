#include "ui/export/export_dialog.h"

#include "core/view/view_settings.h"
#include "ui/forms/document_form.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QLabel>
#include <QPushButton>

namespace stepscope::ui {

ExportDialog::ExportDialog(Workspace& workspace, Exporter& exporter, std::string view, QWidget* parent)
    : QDialog(parent), workspace_(workspace), exporter_(exporter), view_(std::move(view)),
      preview_(plainLabel(this)), status_(plainLabel(this)),
      job_(
          workspace.jobs, [this] { return makePreview(); },
          [this](const Failure& failure) {
              figure_ = nullptr;
              preview_->setText(sentence(failure.message));
          }) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Export %1").arg(qText(viewKindOf(view_).label)));
    preview_->setObjectName("preview");
    preview_->setAccessibleName(tr("Preview"));
    preview_->setAlignment(Qt::AlignCenter);
    preview_->setBackgroundRole(QPalette::Mid);
    preview_->setAutoFillBackground(true);
    preview_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    preview_->setMinimumSize(320, 240);
    preview_->setText(tr("Computing…"));
    status_->setObjectName("exportStatus");

    auto* const top = new QHBoxLayout;
    top->addWidget(makeSettings());
    top->addWidget(preview_, 1);
    auto* const layout = new QVBoxLayout(this);
    layout->addLayout(top, 1);
    layout->addWidget(status_);
    layout->addWidget(makeButtons());
    resize(QSize(960, 520).boundedTo(parent->size()));
    orderTabsByLayout(this);

    for (const auto signal : {&Exporter::progressed, &Exporter::succeeded, &Exporter::failed})
        connect(&exporter, signal, status_, &QLabel::setText);
    connect(&workspace.studies, &LiveStudy::studyChanged, &job_, &LatestJob::restart);
    connect(&workspace.studies, &LiveStudy::progressed, &job_, &LatestJob::refresh);
    job_.restart();
}

QWidget* ExportDialog::makeSettings() {
    Document& document = workspace_.document;
    auto* const box = new QWidget(this);
    box->setFixedWidth(fontMetrics().averageCharWidth() * 44);
    auto* const presets = new QHBoxLayout;
    const auto addPreset = [&](const QString& name, const QString& text, double width, double height) {
        auto* const button = new QPushButton(text, box);
        button->setObjectName(name);
        button->setAutoDefault(false);
        button->setToolTip(tr("%1 × %2 cm at 8 pt").arg(width).arg(height));
        presets->addWidget(button);
        connect(button, &QPushButton::clicked, this, [&document, width, height] {
            document.edit(tr("change of view"), [=](Experiment& experiment) {
                const double unit = experiment.view.is("export.unit", "in") ? 2.54 : 1;
                experiment.view.set("export.width", rounded(width / unit, 3));
                experiment.view.set("export.height", rounded(height / unit, 3));
                experiment.view.set("export.font_size", 8.0);
            });
        });
    };
    addPreset("oneColumn", tr("&One column"), 8.5, 6.5);
    addPreset("twoColumns", tr("&Two columns"), 17.5, 8.5);

    auto* const page = new OptionsForm(document, box);
    const auto showPage = [page, &document] {
        const QSizeF size = Page({}).inches * (document.experiment().view.is("export.unit", "in") ? 1 : 2.54);
        page->setGroup("export", exportParameters(), {{"width", size.width()}, {"height", size.height()}});
    };
    showPage();
    connect(&document, &Document::changed, page, showPage);
    auto* const labels = new OptionsForm(document, box);
    labels->setGroup(view_, labelParameters());
    visibleOnly_ = new QCheckBox(tr("CSV of the &visible range only"), box);
    visibleOnly_->setObjectName("visibleOnly");
    visibleOnly_->setToolTip(tooltipText("Leave out the rows that the zoom hides."));

    auto* const layout = new QVBoxLayout(box);
    layout->setContentsMargins(0, 0, 6, 0);
    layout->addLayout(presets);
    for (QWidget* const widget : std::initializer_list<QWidget*>{page, labels, visibleOnly_})
        layout->addWidget(widget);
    layout->addStretch();
    return box;
}

QWidget* ExportDialog::makeButtons() {
    auto* const box = new QWidget(this);
    auto* const layout = new QHBoxLayout(box);
    layout->setContentsMargins(0, 0, 0, 0);
    const auto add = [&](const QString& name, const QString& text, const std::function<void()>& action) {
        auto* const button = new QPushButton(text, box);
        button->setObjectName(name);
        // Return belongs to the fields.
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, action);
        layout->addWidget(button);
    };
    add("copy", tr("Cop&y"), [this] { exporter_.copyView(view_); });
    layout->addStretch();
    add("savePdf", tr("Save &PDF…"), [this] { save("pdf"); });
    add("saveSvg", tr("Save &SVG…"), [this] { save("svg"); });
    add("savePng", tr("Save P&NG…"), [this] { save("png"); });
    add("saveCsv", tr("Save &CSV…"), [this] { save("csv"); });
    add("close", tr("Close"), [this] { accept(); });
    return box;
}

void ExportDialog::save(const QString& ending) {
    askForNewFile(this, tr("Save %1").arg(ending.toUpper()), qText(view_), ending,
                  [this](const std::filesystem::path& path) {
                      exporter_.exportView(view_, path, visibleOnly_->isChecked());
                  });
}

Work ExportDialog::makePreview() {
    if (!workspace_.studies.study().problem)
        return {};
    return [this, study = workspace_.studies.study(), view = view_](const JobContext& context) -> Reply {
        return [this, figure = figureForExport(study, view, context.task)] {
            figure_ = figure;
            drawPreview();
        };
    };
}

void ExportDialog::resizeEvent(QResizeEvent* /*event*/) {
    drawPreview();
}

void ExportDialog::drawPreview() {
    if (!figure_)
        return;
    const Page page(workspace_.document.experiment().view);
    const double dpi = std::min((preview_->width() - 24) / page.inches.width(),
                                (preview_->height() - 24) / page.inches.height());
    QImage image = renderImage(figure_, page, dpi * devicePixelRatioF());
    image.setDevicePixelRatio(devicePixelRatioF());
    preview_->setPixmap(QPixmap::fromImage(image));
    emit previewed();
}

} // namespace stepscope::ui
