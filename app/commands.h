#pragma once

#include <QStringList>

// Each takes the arguments from its own name on, and throws on failure.
namespace stepscope::app {

void runCommand(const QStringList& arguments);
void analyzeCommand(const QStringList& arguments);
void plotCommand(const QStringList& arguments);
void compareCommand(const QStringList& arguments);
void worstCommand(const QStringList& arguments);
void proveCommand(const QStringList& arguments);
void designCommand(const QStringList& arguments);
void codeCommand(const QStringList& arguments);
void examplesCommand(const QStringList& arguments);

} // namespace stepscope::app
