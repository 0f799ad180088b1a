#include "app/command_line.h"
#include "app/commands.h"
#include "ui/document/examples.h"

namespace stepscope::app {

void examplesCommand(const QStringList& arguments) {
    const CommandLine commandLine(
        arguments, "[NAME]", "Lists the built-in examples, or prints one. Any FILE may be example:NAME.", {});
    if (const auto name = commandLine.operand()) {
        print(ui::exampleText(ui::exampleNameIn(*name).value_or(*name)));
        return;
    }
    for (const ui::Example& example : ui::examples()) {
        std::string line = example.name;
        line.resize(std::max<std::size_t>(line.size() + 2, 34), ' ');
        print(line + ui::loadExperiment("example:" + example.name).experiment.study.text("title") + "\n");
    }
}

} // namespace stepscope::app
