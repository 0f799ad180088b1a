#pragma once

#include "core/method/equations/letters.h"

#include <initializer_list>
#include <span>

// Cuts LaTeX or plain text into tokens, so that later steps need not know which it was. For example, \nabla
// and ∇ both give the symbol "∇", and \alpha and α both give the word "alpha".
namespace stepscope::equations {

struct Token {
    enum class Kind {
        Number,
        Word,   ///< Latin letters, or the name of a Greek one.
        Accent, ///< "hat", "bar" or "tilde". It stands before what it is on.
        Symbol, ///< With "frac" for a fraction, and "\n" for a line break or a wide space.
    };

    Kind kind = Kind::Symbol;
    std::string text;
    Place place;
    bool spaced = false;  ///< Whether a blank comes before it.
    bool whole = false;   ///< Whether a word is known not to be a product of its letters.
    bool soft = false;    ///< Whether a "\n" is only a wide space, so that the printed line goes on.
    std::string update{}; ///< For a "←" that was written += or the like, the operator.
    int formula = 0; ///< Counts the formulas that $ or the like sets apart from the text. 0 outside of them.

    [[nodiscard]] bool is(std::string_view symbol) const { return kind == Kind::Symbol && text == symbol; }
    [[nodiscard]] bool isAny(std::initializer_list<std::string_view> symbols) const;
    [[nodiscard]] bool isWord() const { return kind == Kind::Word; }
    [[nodiscard]] bool isNumber() const { return kind == Kind::Number; }
    [[nodiscard]] bool assigns() const { return is("=") || is("←"); }
    /// 1 for an opening bracket, −1 for a closing one, and otherwise 0.
    [[nodiscard]] int nesting() const;
};

using Tokens = std::vector<Token>;

/// Drops comments, and all LaTeX that only sets fonts and layout.
Tokens tokensOf(std::string_view text, bool inBefore);

/// The same, but every spelling is left as it is.
Tokens unchangedTokensOf(std::string_view text);

/// The token at `index`, or one that is nothing if there is none.
const Token& tokenAt(std::span<const Token> tokens, std::size_t index);
/// The index after the token at `start`, or after its partner if it opens a bracket.
std::size_t endOfGroup(std::span<const Token> tokens, std::size_t start);
/// Removes the symbols without a text. A step that empties tokens first keeps its indices while it works.
void removeEmptied(Tokens& tokens);
/// The texts one after the other, without braces.
std::string spellingOf(std::span<const Token> tokens);
/// Whether it is a word of a sentence, as far as can be told from the word alone.
bool isProse(const Token& token);
bool isFunctionWord(std::string_view word);
/// Whether `word` is one of the blank-separated `words`.
bool isAmong(std::string_view word, std::string_view words);

} // namespace stepscope::equations
