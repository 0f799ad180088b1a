#include "ui/window/gallery.h"

#include "ui/document/examples.h"
#include "ui/support/qt_text.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QRegularExpression>
#include <QScrollBar>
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

struct Shelf {
    QString heading;
    QString tiles;
    bool folded = false;
};

std::vector<Shelf> galleryShelves() {
    std::vector<Shelf> shelves;
    for (int place = 0; const Example& example : examples()) {
        if (shelves.empty() || shelves.back().heading != qText(example.group)) {
            shelves.push_back({qText(example.group), {}, example.folded});
            place = 0;
        }
        shelves.back().tiles +=
            (place > 0 && place % galleryColumns == 0 ? "</tr><tr>" : "") + tileHtml(example);
        ++place;
    }
    return shelves;
}

/// A click on a heading folds or unfolds its shelf.
void showShelves(QTextBrowser& page, const std::vector<Shelf>& shelves) {
    QString html;
    for (int place = 0; const Shelf& shelf : shelves) {
        html +=
            QStringLiteral("<h2><a href='shelf:%1' style='text-decoration:none'>%2 %3</a></h2>")
                .arg(place++)
                .arg(shelf.folded ? QStringLiteral("▸") : QStringLiteral("▾"), shelf.heading.toHtmlEscaped());
        if (!shelf.folded)
            html += "<table cellpadding='5' width='100%'><tr>" + shelf.tiles + "</tr></table>";
    }
    const int scrolled = page.verticalScrollBar()->value();
    page.setHtml(html);
    page.verticalScrollBar()->setValue(scrolled);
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
    const auto shelves = std::make_shared<std::vector<Shelf>>();
    connect(page, &QTextBrowser::anchorClicked, this, [this, page, shelves](const QUrl& url) {
        if (url.scheme() == "shelf") {
            Shelf& shelf = shelves->at(url.path().toUInt());
            shelf.folded = !shelf.folded;
            showShelves(*page, *shelves);
            return;
        }
        accept();
        emit chosen(url.path().toStdString());
    });

    loading_ = jobs.start(
        [page, shelves, ratio = devicePixelRatioF()](const JobContext&) -> Reply {
            // Scaled here, since the browser would not smooth them.
            std::vector<std::pair<QString, QImage>> pictures;
            for (const Example& example : examples()) {
                QImage picture =
                    QImage(":/examples/pictures/" + qText(example.name) + ".png")
                        .scaledToWidth(static_cast<int>(pictureWidth * ratio), Qt::SmoothTransformation);
                picture.setDevicePixelRatio(ratio);
                pictures.emplace_back(qText(example.name), picture);
            }
            return [page, shelves, pictures, filled = galleryShelves()] {
                for (const auto& [name, picture] : pictures)
                    page->document()->addResource(QTextDocument::ImageResource, QUrl(name), picture);
                *shelves = filled;
                showShelves(*page, *shelves);
            };
        },
        {});
}

} // namespace stepscope::ui
