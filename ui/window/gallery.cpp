#include "ui/window/gallery.h"

#include "ui/document/examples.h"
#include "ui/support/qt_text.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QRegularExpression>
#include <QTextBrowser>

namespace stepscope::ui {
namespace {

constexpr int pictureWidth = 250;
constexpr int galleryColumns = 2;

QString tileHtml(const Example& example) {
    const Settings study = loadExperiment("example:" + example.name).experiment.study;
    const QString description = qText(study.text("description"));
    const QString link = "<a href='" + qText(example.name) + "'>";
    return "<td width='" + QString::number(pictureWidth) + "'>" + link + "<img src='" + qText(example.name) +
           "'></a></td><td width='25%'>" + link + "<b>" +
           qText(example.numbered(study.text("title"))).toHtmlEscaped() + "</b></a><br>" +
           description.left(description.indexOf(QRegularExpression("[.?]( |$)")) + 1).toHtmlEscaped() +
           "</td>";
}

QString galleryHtml() {
    QString html;
    std::string group;
    for (int place = 0; const Example& example : examples()) {
        if (std::exchange(group, example.group) != example.group) {
            html += (html.isEmpty() ? "<h2>" : "</tr></table><h2>") + qText(group) +
                    "</h2><table cellpadding='5' width='100%'><tr>";
            place = 0;
        }
        html += (place > 0 && place % galleryColumns == 0 ? "</tr><tr>" : "") + tileHtml(example);
        ++place;
    }
    return html + "</tr></table>";
}

} // namespace

Gallery::Gallery(JobRunner& jobs, QWidget* parent) : QDialog(parent) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(tr("Examples"));
    auto* const page = new QTextBrowser(this);
    page->setObjectName("galleryPage");
    page->setOpenLinks(false);
    auto* const buttons = new QDialogButtonBox(QDialogButtonBox::Close, this);
    auto* const layout = new QVBoxLayout(this);
    layout->addWidget(page);
    layout->addWidget(buttons);
    resize(QSize(1120, 800).boundedTo(parent->size() - QSize(30, 40)));
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    connect(page, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) {
        accept();
        emit chosen(url.path().toStdString());
    });

    loading_ = jobs.start(
        [page, ratio = devicePixelRatioF()](const JobContext&) -> Reply {
            // Scaled here, since the browser would not smooth them.
            std::vector<std::pair<QString, QImage>> pictures;
            for (const Example& example : examples()) {
                QImage picture =
                    QImage(":/examples/pictures/" + qText(example.name) + ".png")
                        .scaledToWidth(static_cast<int>(pictureWidth * ratio), Qt::SmoothTransformation);
                picture.setDevicePixelRatio(ratio);
                pictures.emplace_back(qText(example.name), picture);
            }
            return [page, pictures, html = galleryHtml()] {
                for (const auto& [name, picture] : pictures)
                    page->document()->addResource(QTextDocument::ImageResource, QUrl(name), picture);
                page->setHtml(html);
            };
        },
        {});
}

} // namespace stepscope::ui
