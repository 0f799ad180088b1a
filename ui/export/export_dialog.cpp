#include "ui/export/export_dialog.h"

#include "core/view/animation.h"
#include "core/view/view_settings.h"
#include "ui/forms/document_form.h"
#include "ui/support/file_dialogs.h"
#include "ui/support/qt_text.h"
#include "ui/support/widgets.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QStyle>
#include <QTabWidget>

namespace stepscope::ui {

ExportDialog::ExportDialog(Workspace& workspace, Exporter& exporter, std::string view, QWidget* parent)
    : QDialog(parent), workspace_(workspace), exporter_(exporter), view_(std::move(view)),
      preview_(plainLabel(this)), status_(plainLabel(this)),
      allPanes_(new QCheckBox(tr("All pan&es in one figure"), this)),
      job_(
          workspace.jobs, [this] { return makePreview(); },
          [this](const Failure& failure) {
              figure_ = nullptr;
              preview_->setText(sentence(failure.message));
          }),
      drawing_(
          workspace.jobs, [this] { return drawPreview(); },
          [this](const Failure& failure) { preview_->setText(sentence(failure.message)); }) {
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
    allPanes_->setObjectName("allPanes");
    connect(allPanes_, &QCheckBox::toggled, &job_, &LatestJob::restart);

    auto* const top = new QHBoxLayout;
    auto* const tabs = new QTabWidget(this);
    tabs->setObjectName("exportTabs");
    tabs->addTab(makeSettings(), tr("&Figure"));
    tabs->addTab(makeAnimationSettings(), tr("&Animation"));
    auto* const left = new QVBoxLayout;
    left->addWidget(allPanes_);
    left->addWidget(tabs);
    top->addLayout(left);
    top->addWidget(preview_, 1);
    auto* const layout = new QVBoxLayout(this);
    layout->addLayout(top, 1);
    layout->addWidget(status_);
    layout->addWidget(makeButtons());
    resize(QSize(980, 620).boundedTo(parent->size()));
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
    box->setFixedWidth(fontMetrics().averageCharWidth() * 47);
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
    const auto showPage = [this, page, &document] {
        const QSizeF size = Page({}).inches * (document.experiment().view.is("export.unit", "in") ? 1 : 2.54);
        Parameters parameters = exportParameters();
        std::erase_if(parameters, [this](const Parameter& parameter) {
            return !allPanes_->isChecked() && (parameter.key == "panels" || parameter.key == "columns");
        });
        page->setGroup("export", parameters, {{"width", size.width()}, {"height", size.height()}});
    };
    showPage();
    connect(&document, &Document::changed, page, showPage);
    connect(allPanes_, &QCheckBox::toggled, page, showPage);
    auto* const labels = new OptionsForm(document, box);
    labels->setGroup(view_, labelParameters());
    visibleOnly_ = new QCheckBox(tr("CSV of the &visible range only"), box);
    visibleOnly_->setObjectName("visibleOnly");
    visibleOnly_->setToolTip(tooltipText("Leave out the rows that the zoom hides."));

    auto* const layout = new QVBoxLayout(box);
    layout->addLayout(presets);
    for (QWidget* const widget : std::initializer_list<QWidget*>{page, labels, visibleOnly_})
        layout->addWidget(widget);
    layout->addStretch();
    auto* const scroll = new QScrollArea(this);
    scroll->setWidget(box);
    scroll->setWidgetResizable(true);
    scroll->setFrameShape(QFrame::NoFrame);
    scroll->setFocusPolicy(Qt::NoFocus);
    scroll->setFixedWidth(box->width() + style()->pixelMetric(QStyle::PM_ScrollBarExtent));
    return scroll;
}

QWidget* ExportDialog::makeAnimationSettings() {
    auto* const box = new QWidget(this);
    auto* const form = new OptionsForm(workspace_.document, box);
    const auto showForm = [this, form] {
        const Study& study = workspace_.studies.study();
        Parameters parameters = parametersOf<AnimationOptions>();
        Parameter& sweep = parameters.front();
        sweep.kind = ValueKind::Choice;
        sweep.choices = {{"", "The iterations"}};
        if (study.problem)
            std::ranges::copy(choicesOf(sweptNumbers(study)), std::back_inserter(sweep.choices));
        if (workspace_.document.experiment().view.text("animation.sweep").empty())
            std::erase_if(parameters,
                          [](const Parameter& parameter) { return parameter.key == "sweep_range"; });
        form->setGroup("animation", parameters);
    };
    showForm();
    connect(&workspace_.document, &Document::changed, form, showForm);
    QLabel* const hint = plainLabel(box);
    hint->setText(tr("These are for GIF. The axes stay fixed, and size and style are the figure's."));
    useInk(hint, ink::muted);
    auto* const layout = new QVBoxLayout(box);
    layout->addWidget(form);
    layout->addWidget(hint);
    layout->addStretch();
    box->setMaximumWidth(fontMetrics().averageCharWidth() * 47);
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
        return button;
    };
    add("copy", tr("Cop&y"), [this] { exporter_.copyView(shown()); });
    QPushButton* const stop = add("stopExport", tr("Stop"), [this] { exporter_.cancel(); });
    stop->setEnabled(exporter_.busy());
    connect(&exporter_, &Exporter::progressed, stop, [stop] { stop->setEnabled(true); });
    for (const auto signal : {&Exporter::succeeded, &Exporter::failed})
        connect(&exporter_, signal, stop, [stop] { stop->setEnabled(false); });
    layout->addStretch();
    layout->addWidget(new QLabel(tr("Save as"), box));
    for (const FormatEntry& format : exportFormats()) {
        const QString ending = qText(format.ending);
        add("save" + ending.left(1).toUpper() + ending.mid(1), qText(format.label) + u'…', [this, &format] {
            save(format);
        })->setToolTip(qText(format.content));
    }
    add("close", tr("Close"), [this] { accept(); });
    return box;
}

std::string ExportDialog::shown() const {
    return allPanes_->isChecked() ? std::string(allPanesKey) : view_;
}

void ExportDialog::save(const FormatEntry& format) {
    const std::string view = format.format == ExportFormat::Csv ? view_ : shown();
    askForNewFile(this, tr("Save %1").arg(qText(format.label).remove('&')), qText(view), qText(format.ending),
                  [this, view](const std::filesystem::path& path) {
                      exporter_.exportView(view, path, visibleOnly_->isChecked());
                  });
}

Work ExportDialog::makePreview() {
    if (!workspace_.studies.study().problem)
        return {};
    return [this, study = workspace_.studies.study(), view = shown()](const JobContext& context) -> Reply {
        return [this, figure = figureForExport(study, view, context.task)] {
            figure_ = figure;
            drawing_.refresh();
        };
    };
}

void ExportDialog::resizeEvent(QResizeEvent* /*event*/) {
    drawing_.refresh();
}

Work ExportDialog::drawPreview() {
    if (!figure_)
        return {};
    const Page page(workspace_.document.experiment().view);
    const double dpi = std::min((preview_->width() - 24) / page.inches.width(),
                                (preview_->height() - 24) / page.inches.height());
    const double ratio = devicePixelRatioF();
    return [this, ratio, draw = renderImage(figure_, page, dpi * ratio)](const JobContext&) -> Reply {
        return [this, ratio, image = draw()] {
            QPixmap picture = QPixmap::fromImage(image);
            picture.setDevicePixelRatio(ratio);
            if (figure_)
                preview_->setPixmap(picture);
            emit previewed();
        };
    };
}

void askToExportAll(const Workspace& workspace, Exporter& exporter, QWidget* parent) {
    auto* const dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(ExportDialog::tr("Export All"));
    QLabel* const text = plainLabel(dialog, false);
    text->setText(
        ExportDialog::tr("The folder gets the figure of the panes, their numbers and the experiment."));
    auto* const data =
        new QCheckBox(ExportDialog::tr("Add the &data, so that it works on another computer"), dialog);
    data->setObjectName("withData");
    data->setChecked(true);
    data->setHidden(workspace.document.experiment().pathKeys().empty());
    auto* const every = new QCheckBox(ExportDialog::tr("Add &every other view too"), dialog);
    every->setObjectName("everyView");
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Cancel, dialog);
    buttons->addButton(ExportDialog::tr("Choose a Folder…"), QDialogButtonBox::AcceptRole)
        ->setObjectName("chooseFolder");
    auto* const layout = new QVBoxLayout(dialog);
    for (QWidget* const widget : std::initializer_list<QWidget*>{text, data, every, buttons})
        layout->addWidget(widget);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, &QDialog::accept);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(dialog, &QDialog::accepted, parent, [&exporter, parent, data, every] {
        askForFolder(parent, ExportDialog::tr("Export All into a Folder"),
                     [&exporter, withData = data->isChecked(),
                      everyView = every->isChecked()](const std::filesystem::path& path) {
                         exporter.exportAll(path, withData, everyView);
                     });
    });
    dialog->open();
}

} // namespace stepscope::ui
