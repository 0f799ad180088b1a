#pragma once

#include <QString>

#include <algorithm>
#include <filesystem>
#include <string_view>

namespace stepscope::ui {

inline QString qText(std::string_view text) {
    return QString::fromUtf8(text.data(), static_cast<qsizetype>(text.size()));
}
inline QString qPath(const std::filesystem::path& path) {
    return qText(path.string());
}
inline std::filesystem::path pathOf(const QString& text) {
    return text.toStdString();
}

/// For tooltips, which would take any text for HTML. It also makes them wrap.
inline QString tooltipText(std::string_view text) {
    return "<p>" + qText(text).toHtmlEscaped() + "</p>";
}

/// A message from core, as a sentence.
inline QString sentence(std::string_view text) {
    QString result = qText(text);
    const QString firstWord = result.section(' ', 0, 0);
    // Names of files and of variables keep their case.
    if (firstWord.size() > 1 &&
        std::ranges::all_of(firstWord, [](QChar c) { return c.isLetter() || c == ','; }))
        result[0] = result[0].toUpper();
    return result.isEmpty() || result.endsWith('.') || result.endsWith('?') || result.endsWith(u'…')
               ? result
               : result + '.';
}

} // namespace stepscope::ui
