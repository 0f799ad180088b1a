#include "core/formula/parser.h"

#include "core/base/input_error.h"

#include <algorithm>
#include <cmath>

namespace stepscope {
namespace {

bool startsCharacter(char byte) {
    return (byte & 0xC0) != 0x80;
}

std::size_t characterCount(std::string_view text) {
    return static_cast<std::size_t>(std::ranges::count_if(text, startsCharacter));
}

/// comparison := sum [(< | <= | > | >= | == | !=) sum]
/// sum        := product {(+ | −) product}
/// product    := signed {(* | /) signed}
/// signed     := (+ | −) signed | atom [^ signed]
class Parser {
public:
    Parser(std::string_view text, std::vector<FormulaNode>& nodes, std::vector<FormulaName>& names)
        : text_(text), nodes_(nodes), names_(names) {}

    void parse() {
        if (characterCount(text_) > Formula::longest)
            throw InputError("the formula is longer than " + countText(Formula::longest, "character"))
                .atColumn(Formula::longest + 1);
        if (atEnd())
            fail("the formula is empty");
        comparison();
        if (!atEnd())
            failOnLeftover();
    }

private:
    using Index = std::uint32_t;

    [[noreturn]] void fail(const std::string& cause) const { throw InputError(cause).atColumn(column()); }

    [[noreturn]] void failOnLeftover() const {
        if (peek() == ')')
            fail("this \")\" closes no bracket");
        if (peek() == ',')
            fail("unexpected \",\"; in a formula, write decimals with a point");
        if (peek() == '=')
            fail("write == to compare");
        if (peek() == '(' || isDigit(peek()) || letterLength() > 0)
            fail("an operator is missing here; write * to multiply");
        fail("unexpected " + nextCharacter());
    }

    [[nodiscard]] int column() const {
        return static_cast<int>(characterCount(text_.substr(0, position_))) + 1;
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

    /// Latin and Greek letters may form names.
    [[nodiscard]] std::size_t letterLength() const {
        const char c = peek();
        if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_')
            return 1;
        return (c == '\xCE' || c == '\xCF') && !startsCharacter(peek(1)) ? 2 : 0;
    }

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

    Index add(const FormulaNode& node) {
        nodes_.push_back(node);
        return static_cast<Index>(nodes_.size() - 1);
    }

    Index add(Operation operation, Index left, Index right) {
        return add({.operation = operation,
                    .left = left,
                    .right = right,
                    .constant = nodes_[left].constant && nodes_[right].constant});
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
            if (take("*") || take("×") || take("·"))
                left = add(Operation::Multiply, left, signedPower());
            else if (take("/"))
                left = add(Operation::Divide, left, signedPower());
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
        return add(numberNode(value));
    }

    Index nameOrCall() {
        const std::size_t start = position_;
        while (letterLength() > 0 || isDigit(peek()))
            position_ += std::max<std::size_t>(letterLength(), 1);
        const std::string_view name = text_.substr(start, position_ - start);
        const bool called = !atEnd() && peek() == '(';
        Texts functions;
        for (auto code = static_cast<int>(Operation::Min); code <= static_cast<int>(Operation::If); ++code) {
            const auto operation = static_cast<Operation>(code);
            // Without a bracket these stay names, which saved files may have for their own parameters.
            const bool mayBeName = operation == Operation::Mod || operation >= Operation::Floor;
            if ((functionName(operation) == name && (called || !mayBeName)) ||
                (operation == Operation::Log && name == "ln" && called))
                return call(operation, start);
            if (!functionName(operation).empty())
                functions.emplace_back(functionName(operation));
        }
        if (called && name.size() > 1) {
            position_ = start;
            fail("unknown function " + inQuotes(name) + suggestion(name, functions));
        }
        if (name == "pi" || name == "π")
            return add({.operation = Operation::Pi});
        const auto slot =
            static_cast<Index>(std::ranges::find(names_, name, &FormulaName::name) - names_.begin());
        if (slot == names_.size())
            names_.push_back(
                {std::string(name), static_cast<int>(characterCount(text_.substr(0, start))) + 1});
        return add({.operation = Operation::Variable, .left = slot, .constant = false});
    }

    Index call(Operation operation, std::size_t start) {
        const std::string name(functionName(operation));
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
            fail(name + " takes " + (takesMany ? "two or more arguments" : counts[wanted - 1]));
        }
        if (operation == Operation::If) {
            const Index choice = add(operation, arguments[1], arguments[2]);
            nodes_[choice].condition = arguments[0];
            nodes_[choice].constant = nodes_[choice].constant && nodes_[arguments[0]].constant;
            return choice;
        }
        Index result = add(operation, arguments[0], arguments[wanted - 1]);
        for (std::size_t i = 2; i < arguments.size(); ++i)
            result = add(operation, result, arguments[i]);
        return result;
    }

    std::string_view text_;
    std::vector<FormulaNode>& nodes_;
    std::vector<FormulaName>& names_;
    std::size_t position_ = 0;
    int depth_ = 0;
};

} // namespace

void parseFormula(std::string_view text, std::vector<FormulaNode>& nodes, std::vector<FormulaName>& names) {
    Parser(text, nodes, names).parse();
}

} // namespace stepscope
