#pragma once

#include <string>
#include <string_view>

namespace stepscope {

/// A user's text as LaTeX that pdflatex accepts without any package. A character that pdflatex cannot set is
/// shown by its number, as [U+5B57], and stays itself under XeLaTeX and LuaLaTeX.
std::string latexOfText(std::string_view text);

} // namespace stepscope
