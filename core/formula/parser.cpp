// Parses a typed formula by recursive descent, with the grammar that stands above `Parser`. A power binds
// more tightly than a sign, so -x^2 is −(x²). Every error has the column of the text where it was found.
#include "core/formula/parser.h"

#include "core/base/input_error.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

bool startsCharacter(char byte) {
    return (byte & 0xC0) != 0x80;
}

/// Latin and Greek letters may form names.
std::size_t letterAtStart(std::string_view text) {
    const char c = text.empty() ? '\0' : text.front();
    if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_')
        return 1;
    return (c == '\xCE' || c == '\xCF') && text.size() > 1 && !startsCharacter(text[1]) ? 2 : 0;
}

/// comparison := sum [(< | <= | > | >= | == | !=) sum]
/// sum        := product {(+ | −) product}
/// product    := signed {(* | / | %) signed}
/// signed     := (+ | − | √) signed | atom [^ signed]
class Parser {
public:
    Parser(std::string_view text, Formula& formula, bool inRule, FirstFactor firstFactor)
        : text_(text), formula_(formula), columns_(formula.nodes().size()), inRule_(inRule),
          firstFactor_(std::move(firstFactor)) {}

    std::vector<int> parse() && {
        if (characterCount(text_) > Formula::longest)
            throw InputError("the formula is longer than " + countText(Formula::longest, "character"))
                .atColumn(Formula::longest + 1);
        if (atEnd())
            fail("the formula is empty");
        comparison();
        if (!atEnd())
            failOnLeftover();
        return std::move(columns_);
    }

private:
    using Index = Formula::Index;

    [[noreturn]] void fail(const std::string& cause) const {
        throw InputError(cause).atColumn(columnAt(position_));
    }

    [[noreturn]] void failOnLeftover() const {
        if (peek() == ')')
            fail("this \")\" closes no bracket");
        if (peek() == ',')
            fail("unexpected \",\"; in a formula, write decimals with a point");
        if (peek() == '=')
            fail(inRule_ ? "set one name at a time, as in y = x; z = x, or write == to compare"
                         : "write == to compare");
        if (text_.substr(position_, nameLength(text_.substr(position_))) == "if")
            fail("write a choice as if(condition, p, q), and not as p if condition else q");
        if (peek() == '(' || isDigit(peek()) || letterLength() > 0)
            fail("an operator is missing here; write * to multiply");
        fail("unexpected " + nextCharacter());
    }

    [[nodiscard]] int columnAt(std::size_t position) const {
        return static_cast<int>(characterCount(text_.substr(0, position))) + 1;
    }
    [[nodiscard]] char peek(std::size_t ahead = 0) const {
        return position_ + ahead < text_.size() ? text_[position_ + ahead] : '\0';
    }

    [[nodiscard]] std::string nextCharacter() const {
        std::size_t length = 1;
        while (!startsCharacter(peek(length)))
            ++length;
        return inQuotes(text_.substr(position_, length));
    }

    [[nodiscard]] std::size_t letterLength() const { return letterAtStart(text_.substr(position_)); }

    bool atEnd() {
        while (isBlank(peek()))
            ++position_;
        return position_ == text_.size();
    }

    bool take(std::string_view symbol) {
        if (atEnd() || !text_.substr(position_).starts_with(symbol))
            return false;
        position_ += symbol.size();
        return true;
    }

    bool takeMinus() { return take("-") || take("−"); }

    Index startingAt(std::size_t start, Index node) {
        columns_.push_back(inRule_ ? columnAt(start) : 0);
        return node;
    }

    Index add(Operation operation, Index left, Index right, Index condition = 0) {
        columns_.push_back(columns_[left]);
        return formula_.add(operation, left, right, condition);
    }

    std::optional<Operation> takeComparison() {
        using enum Operation;
        static constexpr std::array<std::pair<std::string_view, Operation>, 9> symbols{{{"<=", AtMost},
                                                                                        {"≤", AtMost},
                                                                                        {">=", AtLeast},
                                                                                        {"≥", AtLeast},
                                                                                        {"==", Equal},
                                                                                        {"!=", Unequal},
                                                                                        {"≠", Unequal},
                                                                                        {"<", Less},
                                                                                        {">", Greater}}};
        for (const auto& [symbol, operation] : symbols)
            if (take(symbol))
                return operation;
        return std::nullopt;
    }

    Index comparison() {
        const Index left = sum();
        const auto operation = takeComparison();
        if (!operation)
            return left;
        const Index result = add(*operation, left, sum());
        if (const std::size_t next = position_; takeComparison()) {
            position_ = next;
            fail("comparisons cannot be chained; write (a < b)*(b < c)");
        }
        return result;
    }

    Index sum() {
        for (Index left = product();;) {
            if (take("+"))
                left = add(Operation::Add, left, product());
            else if (takeMinus())
                left = add(Operation::Subtract, left, product());
            else
                return left;
        }
    }

    Index product() {
        for (Index left = signedPower();;) {
            if (position_ == nextFactor_ || take("*") || take("×") || take("·"))
                left = add(Operation::Multiply, left, signedPower());
            else if (take("/"))
                left = add(Operation::Divide, left, signedPower());
            else if (take("%"))
                left = add(Operation::Mod, left, signedPower());
            else
                return left;
        }
    }

    Index signedPower() {
        if (depth_++ > Formula::deepest)
            fail("the formula is nested more than " + std::to_string(Formula::deepest) + " deep");
        Index result = 0;
        if (takeMinus()) {
            const Index operand = signedPower();
            result = add(Operation::Negate, operand, operand);
        } else if (take("√")) {
            const Index operand = signedPower();
            result = add(Operation::Sqrt, operand, operand);
        } else if (take("+")) {
            result = signedPower();
        } else {
            result = atom();
            if (take("^") || take("**"))
                result = add(Operation::Power, result, signedPower());
        }
        --depth_;
        return result;
    }

    Index atom() {
        if (atEnd())
            fail("the formula ends where a number, a name or \"(\" should follow");
        atomStart_ = position_;
        if (inRule_ && take("∇f"))
            return call(Operation::Gradient, "∇f", atomStart_);
        if (isDigit(peek()) || (peek() == '.' && isDigit(peek(1))))
            return number();
        if (letterLength() > 0)
            return nameOrCall();
        const std::size_t opening = position_;
        if (!take("("))
            fail("expected a number, a name or \"(\", but found " + nextCharacter());
        const Index inner = comparison();
        close(opening);
        return inner;
    }

    void close(std::size_t opening) {
        if (take(")"))
            return;
        if (!atEnd())
            failOnLeftover();
        position_ = opening;
        fail("this \"(\" is never closed");
    }

    Index number() {
        std::size_t length = 0;
        while (isDigit(peek(length)) || peek(length) == '.')
            ++length;
        const std::size_t sign = peek(length + 1) == '-' || peek(length + 1) == '+' ? 1 : 0;
        if ((peek(length) == 'e' || peek(length) == 'E') && isDigit(peek(length + 1 + sign))) {
            length += 1 + sign;
            while (isDigit(peek(length)))
                ++length;
        }
        const std::string_view spelt = text_.substr(position_, length);
        const double value = parseNumber(spelt).value_or(notANumber);
        if (!std::isfinite(value))
            fail(inQuotes(spelt) + " is not a finite number");
        position_ += length;
        return startingAt(atomStart_, formula_.add(numberNode(value)));
    }

    /// Python's np.sqrt and math.sqrt are sqrt, and its np.maximum is max.
    std::string_view takeName() {
        bool fromModule = false;
        for (const std::string_view module : {"np.", "numpy.", "jnp.", "math.", "torch.", "linalg."})
            fromModule = take(module) || fromModule;
        const std::string_view name = text_.substr(position_, nameLength(text_.substr(position_)));
        if (name.empty())
            fail("the name of a function should follow here");
        position_ += name.size();
        return fromModule && (name == "maximum" || name == "minimum") ? name.substr(0, 3) : name;
    }

    /// Goes back to the y of xy, if that is a product. Then xy^2 is x*y^2, as in a textbook.
    std::string_view firstFactorOf(std::string_view name) {
        const std::size_t length = firstFactor_ ? firstFactor_(name) : 0;
        if (length == 0)
            return name;
        position_ -= name.size();
        std::string_view earlier = trimmed(text_.substr(0, position_));
        while (earlier.ends_with('-') || earlier.ends_with('+'))
            earlier = trimmed(earlier.substr(0, earlier.size() - 1));
        if (std::ranges::any_of(std::array{"/", "^", "**", "%", "√"},
                                [earlier](const char* sign) { return earlier.ends_with(sign); }))
            fail("it is not clear where the product " + inQuotes(name) +
                 " belongs; write it with * and brackets");
        nextFactor_ = position_ += length;
        return name.substr(0, length);
    }

    Index nameOrCall() {
        const std::size_t start = position_;
        const std::string_view name = firstFactorOf(takeName());
        const bool called = !atEnd() && peek() == '(';
        if (inRule_ && peek() == '[')
            return lookup(name, start);
        Texts functions;
        for (auto code = static_cast<int>(Operation::Min);
             code <= static_cast<int>(inRule_ ? Operation::LineMinimum : Operation::If); ++code) {
            const auto operation = static_cast<Operation>(code);
            // Without a bracket these stay names, which saved files may have for their own parameters.
            const bool mayBeName = operation == Operation::Mod || operation >= Operation::Floor;
            if ((functionName(operation) == name && (called || !mayBeName)) ||
                (operation == Operation::Log && name == "ln" && called))
                return call(operation, std::string(functionName(operation)), start);
            if (!functionName(operation).empty())
                functions.emplace_back(functionName(operation));
        }
        if (called && name.size() > 1) {
            position_ = start;
            fail("unknown function " + inQuotes(name) + suggestion(name, functions));
        }
        return startingAt(start, name == "pi" || name == "π" ? formula_.add({.operation = Operation::Pi})
                                                             : formula_.addVariable(name, columnAt(start)));
    }

    Index lookup(std::string_view list, std::size_t start) {
        take("[");
        const Index entry = comparison();
        if (!take("]"))
            fail("a \"]\" is missing here");
        return startingAt(start, formula_.addLookup(list, entry));
    }

    Index call(Operation operation, const std::string& name, std::size_t start) {
        if (!take("("))
            fail(name + " needs its argument in brackets");
        const std::size_t opening = position_ - 1;
        std::vector<Index> arguments{comparison()};
        while (take(","))
            arguments.push_back(comparison());
        close(opening);
        const bool takesMany = operation == Operation::Min || operation == Operation::Max;
        const auto wanted = static_cast<std::size_t>(operandCount(operation));
        if (takesMany ? arguments.size() < wanted : arguments.size() != wanted) {
            static constexpr std::array counts{"one argument", "two arguments",
                                               "three arguments: a condition, then two values"};
            position_ = start;
            if (operation == Operation::Prox)
                fail("prox takes a point and a step, as in prox(x - a*grad(x), a)");
            fail(name + " takes " + (takesMany ? "two or more arguments" : counts[wanted - 1]));
        }
        if (operation == Operation::If)
            return add(operation, arguments[1], arguments[2], arguments[0]);
        Index result = startingAt(start, formula_.add(operation, arguments[0], arguments[wanted - 1]));
        for (std::size_t i = 2; i < arguments.size(); ++i)
            result = add(operation, result, arguments[i]);
        return result;
    }

    std::string_view text_;
    Formula& formula_;
    std::vector<int> columns_;
    bool inRule_;
    FirstFactor firstFactor_;
    std::size_t nextFactor_ = std::string_view::npos; ///< Where a factor follows without a sign.
    std::size_t atomStart_ = 0;
    std::size_t position_ = 0;
    int depth_ = 0;
};

} // namespace

void parseFormula(std::string_view text, Formula& formula, const FirstFactor& firstFactor) {
    Parser(text, formula, false, firstFactor).parse();
}

std::vector<int> parseRuleFormula(std::string_view text, Formula& formula) {
    const auto earlier = std::ssize(formula.nodes());
    std::vector<int> columns = Parser(text, formula, true, {}).parse();
    columns.erase(columns.begin(), columns.begin() + earlier);
    return columns;
}

std::size_t nameLength(std::string_view text) {
    std::size_t length = 0;
    while (length < text.size() &&
           (letterAtStart(text.substr(length)) > 0 || (length > 0 && isDigit(text[length]))))
        length += std::max<std::size_t>(letterAtStart(text.substr(length)), 1);
    return length;
}

std::size_t characterCount(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, startsCharacter));
}

} // namespace stepscope
