//! The command line, and its help.

use std::path::{Path, PathBuf};

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use rd_cli::import::Format;

/// Check, try, explain, draw and import grammars, without compiling them.
#[derive(Parser)]
#[command(
    name = "rd",
    version,
    after_help = "\
Examples:
  rd check src/calc.rs                 the errors and warnings of its grammar!
  echo '1 + 2' | rd parse calc.rd -    the tree of an input
  rd explain lecture.bnf               rewriting steps, FIRST, FOLLOW and the table
  rd import JSON.g4 > json.rd          another tool's grammar in rd's notation

Exit status: 0 fine, 1 the grammar or the input is wrong, 2 wrong usage or an unreadable file."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// When to colour messages; `auto` means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 100)]
    pub color: ColorChoice,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the errors and warnings that the macro would give
    #[command(
        after_help = "Examples:\n  rd check calc.rd\n  rd check src/main.rs\n  rd check calc.y"
    )]
    Check {
        #[command(flatten)]
        grammar: GrammarFile,
    },
    /// Show the rewriting steps, nullable, FIRST, FOLLOW and the prediction table
    #[command(
        after_help = "Examples:\n  rd explain lecture.bnf\n  rd explain lua.rd stat --format json"
    )]
    Explain {
        #[command(flatten)]
        grammar: GrammarFile,
        /// Show only what concerns this rule
        rule: Option<String>,
        /// How to print it
        #[arg(long, default_value = "text")]
        format: ReportFormat,
    },
    /// Parse files and print their trees
    #[command(after_help = "\
Examples:
  rd parse json.rd a.json b.json
  echo 'id + id' | rd parse lecture.bnf - --trace
  rd parse calc.rd sum.txt --format dot | dot -Tsvg > sum.svg")]
    Parse(ParseOptions),
    /// Print valid sentences
    #[command(
        after_help = "Examples:\n  rd sample json.rd\n  rd sample lua.rd --rule exp --count 100 --seed 7"
    )]
    Sample(SampleOptions),
    /// Print one self-contained HTML page of railroad diagrams
    #[command(after_help = "Example:\n  rd diagram json.rd > json.html")]
    Diagram {
        #[command(flatten)]
        grammar: GrammarFile,
    },
    /// Print the Rust that the macro generates
    #[command(after_help = "Example:\n  rd expand src/calc.rs | less")]
    Expand {
        #[command(flatten)]
        grammar: GrammarFile,
    },
    /// Print a BNF, EBNF, ABNF, Yacc or ANTLR grammar in rd's notation
    #[command(
        after_help = "Examples:\n  rd import JSON.g4 > json.rd\n  rd import --from ebnf spec.txt"
    )]
    Import {
        /// A .bnf, .ebnf, .abnf, .y or .g4 file; `-` is standard input
        file: PathBuf,
        /// The file's notation, if its name does not say
        #[arg(long, value_name = "NOTATION")]
        from: Option<Notation>,
        /// Make this rule the entry
        #[arg(long)]
        rule: Option<String>,
    },
    /// Be a language server, for grammars or, given one, for its language
    #[command(
        mut_arg("path", |grammar| grammar.required(false)),
        after_help = "\
Examples, for an editor to run:
  rd lsp            serves .rd files, and grammar! in Rust files
  rd lsp lua.rd     serves Lua files"
    )]
    Lsp(ServerOptions),
    /// Print a script that completes rd's arguments in a shell
    #[command(
        after_help = "Example:\n  rd completions bash > ~/.local/share/bash-completion/completions/rd"
    )]
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub struct GrammarFile {
    /// A .rd file, a .rs file with a grammar! in it, or a .bnf, .ebnf, .abnf, .y or .g4 file
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,
    /// The grammar's notation, if its name does not say
    #[arg(long, value_name = "NOTATION", display_order = 50)]
    pub from: Option<Notation>,
    /// Which grammar! of a Rust file, by the name on its `mod` line
    #[arg(long, value_name = "NAME", display_order = 51)]
    pub module: Option<String>,
}

#[derive(Args)]
pub struct ParseOptions {
    #[command(flatten)]
    pub grammar: GrammarFile,
    /// The inputs; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Start from this rule instead of the first entry
    #[arg(long)]
    pub rule: Option<String>,
    /// Print each production applied and token matched, beside the remaining input
    #[arg(long, conflicts_with_all = ["format", "quiet"])]
    pub trace: bool,
    /// How to print a tree
    #[arg(long, default_value = "line")]
    pub format: TreeFormat,
    /// Print errors only
    #[arg(long, short, conflicts_with = "format")]
    pub quiet: bool,
    /// How many calls of recursive rules may be open at once
    #[arg(long, value_name = "DEPTH")]
    pub nesting_limit: Option<usize>,
    /// How many steps reading ahead may take for each token [default: 2000]
    #[arg(long, value_name = "STEPS")]
    pub read_ahead_limit: Option<usize>,
    /// Stop an input at its Nth error [default: 100]
    #[arg(long, value_name = "N")]
    pub max_errors: Option<std::num::NonZeroUsize>,
    /// Convert UTF-16 input for a grammar of characters too, as XML allows
    #[arg(long)]
    pub allow_utf16: bool,
}

#[derive(Args)]
pub struct SampleOptions {
    #[command(flatten)]
    pub grammar: GrammarFile,
    /// Start from this rule instead of the first entry
    #[arg(long)]
    pub rule: Option<String>,
    /// How many; by default, just enough to use every alternative
    #[arg(long)]
    pub count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
}

#[derive(Args)]
pub struct ServerOptions {
    #[command(flatten)]
    pub grammar: Option<GrammarFile>,
    /// Start from this rule instead of the first entry
    #[arg(long, requires = "path")]
    pub rule: Option<String>,
    /// Changes nothing: some editors pass it to every server
    #[arg(long = "stdio")]
    _stdio: bool,
    /// Be a child process of the server
    #[arg(long, hide = true)]
    pub worker: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum ReportFormat {
    Text,
    Json,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Notation {
    Rd,
    Rust,
    Bnf,
    Ebnf,
    Abnf,
    Yacc,
    Antlr,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TreeFormat {
    Line,
    Pretty,
    Json,
    Dot,
}

impl Notation {
    /// The notation that was asked for, or else that of the file's extension.
    pub fn of(path: &Path, asked: Option<Self>) -> Option<Self> {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        asked.or(match extension.as_str() {
            "rd" => Some(Self::Rd),
            "rs" => Some(Self::Rust),
            "bnf" => Some(Self::Bnf),
            "ebnf" => Some(Self::Ebnf),
            "abnf" => Some(Self::Abnf),
            "y" | "yy" | "ypp" | "yacc" => Some(Self::Yacc),
            "g4" => Some(Self::Antlr),
            _ => None,
        })
    }

    pub fn foreign(self) -> Option<Format> {
        match self {
            Self::Rd | Self::Rust => None,
            Self::Bnf => Some(Format::Bnf),
            Self::Ebnf => Some(Format::Ebnf),
            Self::Abnf => Some(Format::Abnf),
            Self::Yacc => Some(Format::Yacc),
            Self::Antlr => Some(Format::Antlr),
        }
    }
}
