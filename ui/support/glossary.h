#pragma once

#include <QString>

// Tooltips for the terms on screen. They come from the tables of the manual's glossary, so each term is
// explained in one place. Both functions give an empty text if they find no term.
namespace stepscope::ui {

/// For the first few terms in `text`.
QString explanationOfTerms(const QString& text);
/// For the term that covers this place of `text`.
QString explanationOfTermAt(const QString& text, qsizetype place);

} // namespace stepscope::ui
