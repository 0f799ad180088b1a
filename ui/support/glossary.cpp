#include "ui/support/glossary.h"

#include <QFile>
#include <QRegularExpression>

#include <algorithm>
#include <vector>

namespace stepscope::ui {
namespace {

constexpr qsizetype mostTermsInTooltip = 4;

struct Term {
    QString name;
    QString html; ///< All the names of its row, and their meaning.
};

/// The longest names come first, so that "root modulus" wins over "root".
const std::vector<Term>& glossaryTerms() {
    static const std::vector<Term> all = [] {
        static const QRegularExpression link(R"(\[([^\]]*)\]\([^)]*\))");
        std::vector<Term> terms;
        QFile file(":/docs/glossary.md");
        const QString page = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
        for (QString line : page.split('\n')) {
            const QStringList cells = line.remove('`').replace(link, "\\1").split(" | ");
            if (cells.size() != 2 || cells.front() == "| term")
                continue;
            const QString names = cells.front().mid(2);
            for (const QString& name : names.split(", "))
                terms.push_back({name, "<p><b>" + names.toHtmlEscaped() +
                                           "</b>: " + cells.back().chopped(2).toHtmlEscaped() + "</p>"});
        }
        std::ranges::sort(terms, std::greater(),
                          [](const Term& term) { return std::pair(term.name.size(), term.name); });
        return terms;
    }();
    return all;
}

/// Calls `found` with the start, the end and the term of each whole word or phrase that the glossary has.
template <class Found>
void findTerms(const QString& text, const Found& found) {
    const auto inWord = [&text](qsizetype place) {
        return place >= 0 && place < text.size() && text[place].unicode() < 128 && text[place].isLetter();
    };
    for (qsizetype start = 0; start < text.size(); ++start) {
        for (const Term& term : glossaryTerms()) {
            const bool isWord = term.name.size() > 2 && term.name == term.name.toLower();
            if (inWord(start - 1))
                break;
            if (!QStringView(text).mid(start).startsWith(term.name,
                                                         isWord ? Qt::CaseInsensitive : Qt::CaseSensitive))
                continue;
            qsizetype end = start + term.name.size();
            end += isWord && end < text.size() && text[end] == 's' ? 1 : 0;
            if (inWord(end))
                continue;
            found(start, end, term);
            start = end - 1;
            break;
        }
    }
}

} // namespace

QString explanationOfTerms(const QString& text) {
    QStringList paragraphs;
    findTerms(text, [&paragraphs](qsizetype, qsizetype, const Term& term) {
        if (paragraphs.size() < mostTermsInTooltip && !paragraphs.contains(term.html))
            paragraphs.append(term.html);
    });
    return paragraphs.join("");
}

QString explanationOfTermAt(const QString& text, qsizetype place) {
    QString html;
    findTerms(text, [&](qsizetype start, qsizetype end, const Term& term) {
        if (start <= place && place <= end)
            html = term.html;
    });
    return html;
}

} // namespace stepscope::ui
