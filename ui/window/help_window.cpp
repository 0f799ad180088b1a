#include "ui/window/help_window.h"
#include "ui/window/desktop.h"

#include <QAbstractTextDocumentLayout>
#include <QBoxLayout>
#include <QFile>
#include <QListWidget>

#include <QScrollBar>
#include <QShortcut>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

namespace stepscope::ui {
namespace {

constexpr std::array pageOrder{
    "tour.md",       "theory.md",      "equations.md",    "convergence.md",  "theorems.md",
    "guarantees.md", "terms.md",       "noise.md",        "python.md",       "design.md",
    "paper.md",      "flows.md",       "views.md",        "methods.md",      "rules.md",
    "files.md",      "figures.md",     "command-line.md", "glossary.md",     "installing.md",
    "numerics.md",   "performance.md", "library.md",      "architecture.md", "bibliography.md"};

QString anchorOf(const QString& heading) {
    QString anchor;
    for (const QChar c : heading.toLower()) {
        if (c.isLetterOrNumber() || c == '-')
            anchor += c;
        else if (c == ' ')
            anchor += '-';
    }
    return anchor;
}

QString titleOf(const QString& page) {
    QFile file(":/docs/" + page);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readLine()).mid(2).trimmed() : page;
}

/// Scaled here and not by the painter, which would not smooth them.
void fitImages(const QTextBlock& block, QTextBrowser& browser) {
    for (auto part = block.begin(); !part.atEnd(); ++part) {
        QTextImageFormat format = part.fragment().charFormat().toImageFormat();
        const QImage image = format.isValid() ? QImage(":/docs/" + format.name()) : QImage();
        if (image.isNull())
            continue;
        const int width =
            std::min({image.width(), browser.viewport()->width() - 70, image.width() > 1200 ? 1280 : 620});
        browser.document()->addResource(
            QTextDocument::ImageResource, browser.document()->baseUrl().resolved(format.name()),
            image.scaledToWidth(static_cast<int>(width * browser.devicePixelRatioF()),
                                Qt::SmoothTransformation));
        format.setWidth(width);
        QTextCursor cursor(block);
        cursor.setPosition(part.fragment().position());
        cursor.setPosition(part.fragment().position() + part.fragment().length(), QTextCursor::KeepAnchor);
        cursor.setCharFormat(format);
        return;
    }
}

} // namespace

HelpWindow::HelpWindow(QWidget* parent)
    : QWidget(parent, Qt::Window), pages_(new QListWidget(this)), browser_(new QTextBrowser(this)) {
    setWindowTitle(tr("Manual"));
    pages_->setAccessibleName(tr("Pages"));
    pages_->setSpacing(2);
    for (const char* const page : pageOrder)
        (new QListWidgetItem(titleOf(page), pages_))->setData(Qt::UserRole, page);
    pages_->setFixedWidth(pages_->sizeHintForColumn(0) + 24);
    browser_->setAccessibleName(tr("Manual"));
    browser_->setObjectName("manualPage");
    browser_->setOpenLinks(false);
    auto* const layout = new QHBoxLayout(this);
    layout->addWidget(pages_);
    layout->addWidget(browser_, 1);
    resize(QSize(1040, 660).boundedTo(parent->size()));

    connect(pages_, &QListWidget::currentItemChanged, this, [this](const QListWidgetItem* item) {
        browser_->setSource(QUrl("qrc:/docs/" + item->data(Qt::UserRole).toString()),
                            QTextDocument::MarkdownResource);
        polishPage();
    });
    connect(browser_, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) {
        if (url.scheme().startsWith("http"))
            openInBrowser(url);
        else
            showPage(url.fileName(), url.fragment());
    });
    connect(new QShortcut(Qt::Key_Escape, this), &QShortcut::activated, this, &QWidget::close);
}

void HelpWindow::showPage(const QString& page, const QString& heading) {
    show();
    raise();
    activateWindow();
    for (int row = 0; row < pages_->count(); ++row)
        if (pages_->item(row)->data(Qt::UserRole) == page)
            pages_->setCurrentRow(row);
    browser_->setFocus();
    browser_->moveCursor(QTextCursor::Start);
    // Qt's Markdown reader gives headings no anchors.
    for (QTextBlock block = browser_->document()->begin(); block.isValid(); block = block.next()) {
        if (block.blockFormat().headingLevel() == 0 || anchorOf(block.text()) != anchorOf(heading))
            continue;
        browser_->moveCursor(QTextCursor::End);
        browser_->setTextCursor(QTextCursor(block));
        browser_->verticalScrollBar()->setValue(
            static_cast<int>(browser_->document()->documentLayout()->blockBoundingRect(block).top()) - 8);
    }
}

void HelpWindow::resizeEvent(QResizeEvent* /*event*/) {
    polishPage();
}

void HelpWindow::polishPage() {
    QTextDocument* const document = browser_->document();
    QTextCursor edits(document);
    edits.beginEditBlock();
    document->setDocumentMargin(18);
    for (QTextBlock block = document->begin(); block.isValid(); block = block.next()) {
        fitImages(block, *browser_);
        QTextBlockFormat format = block.blockFormat();
        if (format.headingLevel() > 0) {
            format.setTopMargin(block == document->begin() ? 0 : 18);
            format.setBottomMargin(6);
        }
        if (format.hasProperty(QTextFormat::BlockCodeFence))
            format.setBackground(palette().window());
        QTextCursor(block).setBlockFormat(format);
    }
    for (QTextFrame* const frame : document->rootFrame()->childFrames()) {
        auto* const table = qobject_cast<QTextTable*>(frame);
        if (table == nullptr)
            continue;
        QTextTableFormat format = table->format();
        format.setCellPadding(4);
        format.setCellSpacing(0);
        format.setBorderCollapse(true);
        format.setBorder(0);
        format.setTopMargin(6);
        format.setBottomMargin(8);
        table->setFormat(format);
        for (int place = 0; place < table->rows() * table->columns(); ++place) {
            QTextTableCell cell = table->cellAt(place / table->columns(), place % table->columns());
            QTextTableCellFormat ruled = cell.format().toTableCellFormat();
            ruled.setBottomBorder(1);
            ruled.setBottomBorderStyle(QTextFrameFormat::BorderStyle_Solid);
            ruled.setBottomBorderBrush(palette().mid());
            cell.setFormat(ruled);
        }
    }
    edits.endEditBlock();
}

} // namespace stepscope::ui
