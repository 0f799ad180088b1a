#pragma once

#include <string>
#include <string_view>

namespace stepscope {

/// A user's text as LaTeX that pdflatex accepts without any package. A character that pdflatex cannot set is
/// shown by its number, as [U+5B57], and stays itself under XeLaTeX and LuaLaTeX.
std::string latexOfText(std::string_view text);

/// For LaTeX's maths mode, from text with its scripts in _{…} and ^{…}.
std::string latexOfTypeset(std::string_view text);

/// The character that a command such as \alpha stands for. Empty if it is not known.
std::string characterOfLatex(std::string_view command);

} // namespace stepscope
