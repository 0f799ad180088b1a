#include "ui/panels/method_card_view.h"
#include "ui/support/glossary.h"

#include <QHelpEvent>
#include <QScrollBar>
#include <QTextBlock>
#include <QToolTip>

namespace stepscope::ui {
namespace {

/// While a slider is dragged, only a few numbers on the card change. Replacing them takes a fraction of the
/// time that parsing and laying out the whole card does. Returns false if more than such plain text has
/// changed.
bool replaceChangedWords(QTextDocument& document, const QString& before, const QString& after) {
    const QList<QStringView> older = QStringView(before).split('<');
    const QList<QStringView> newer = QStringView(after).split('<');
    if (older.size() != newer.size())
        return false;
    const QString shown = document.toRawText();
    const auto isPlain = [](QStringView text) {
        return !text.isEmpty() && !text.contains('&') && text.toString().simplified() == text;
    };
    std::vector<std::pair<QTextCursor, QString>> changes;
    for (qsizetype i = 0; i < older.size(); ++i) {
        if (older[i] == newer[i])
            continue;
        const qsizetype tag = older[i].indexOf('>') + 1;
        const QStringView old = older[i].mid(tag);
        const qsizetype place = shown.indexOf(old);
        if (!newer[i].startsWith(older[i].left(tag)) || !isPlain(old) || !isPlain(newer[i].mid(tag)) ||
            place < 0 || shown.lastIndexOf(old) != place)
            return false;
        QTextCursor& cursor =
            changes.emplace_back(QTextCursor(&document), newer[i].mid(tag).toString()).first;
        cursor.setPosition(static_cast<int>(place));
        cursor.setPosition(static_cast<int>(place + old.size()), QTextCursor::KeepAnchor);
    }
    QTextCursor together(&document);
    together.beginEditBlock();
    for (auto& [cursor, text] : changes)
        cursor.insertText(text, cursor.charFormat());
    together.endEditBlock();
    return true;
}

} // namespace

MethodCardView::MethodCardView(QWidget* parent) : QTextBrowser(parent) {
    setObjectName("card");
    setAccessibleName(tr("Method card"));
    setFrameShape(QFrame::NoFrame);
    setOpenLinks(false);
    setWordWrapMode(QTextOption::WrapAtWordBoundaryOrAnywhere);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setUndoRedoEnabled(false);
    document()->setDocumentMargin(8);
    connect(this, &QTextBrowser::anchorClicked, this, [this](const QUrl& url) {
        if (url.scheme() == "compare") {
            emit comparisonRequested();
            return;
        }
        if (url.scheme() == "topic") {
            if (const auto topic = static_cast<Verdict::Topic>(url.path().toInt()); open_.erase(topic) == 0)
                open_.insert(topic);
            typeset();
            return;
        }
        const Verdict verdict = card_.verdicts.at(url.path().toUInt());
        if (url.scheme() == "offer" && verdict.offersTheorem)
            emit theoremRequested();
        else if (url.scheme() == "offer")
            emit offerTaken(verdict.edit);
        else
            emit verdictChosen(verdict.view, verdict.options);
    });
}

void MethodCardView::setCard(MethodCard card) {
    card_ = std::move(card);
    typeset();
}

bool MethodCardView::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip)
        return QTextBrowser::viewportEvent(event);
    const auto& help = dynamic_cast<const QHelpEvent&>(*event);
    const QTextCursor place = cursorForPosition(help.pos());
    // Far from all text, the nearest character is not the one that the user means.
    const bool onText = std::abs(cursorRect(place).x() - help.pos().x()) < fontMetrics().height();
    QToolTip::showText(
        help.globalPos(),
        onText ? explanationOfTermAt(place.block().text(), place.positionInBlock()) : QString(), this);
    return true;
}

void MethodCardView::changeEvent(QEvent* event) {
    QTextBrowser::changeEvent(event);
    if (event->type() == QEvent::PaletteChange && !card_.verdicts.empty())
        typeset();
}

void MethodCardView::typeset() {
    const QString html = cardHtml(card_, PlotStyle::forScreen(palette(), font()), &open_);
    const QString before = std::exchange(html_, html);
    if (before == html || replaceChangedWords(*document(), before, html))
        return;
    const int scrolled = verticalScrollBar()->value();
    setHtml(html);
    verticalScrollBar()->setValue(scrolled);
}

} // namespace stepscope::ui
