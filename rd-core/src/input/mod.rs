//! Reading input as people save it, for programs that parse files. Needs the `input` feature.
//!
//! ```no_run
//! use rd_runtime::input;
//!
//! fn main() -> std::process::ExitCode {
//!     input::run(|input| Ok(input.text.lines().count()))
//! }
//! ```

use std::borrow::ToOwned;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::ExitCode;
use std::string::{String, ToString};
use std::vec::Vec;
use std::{env, fmt, format, fs};

use rd_common::encoding::{self, Decoder, Undecodable};

use crate::Error;
use crate::error::Locator;

/// A text, and what messages call it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// The file's path, `<stdin>` or `<argument>`.
    pub name: String,
    /// The text, without a byte-order mark. Line ends are as they were.
    pub text: String,
}

impl Input {
    /// Reads what the program's argument stands for: standard input if there is none or it is
    /// `-`, else the file of that name, else the argument itself.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read). An argument that looks like a file name, such as `data.json`,
    /// must be one, and a second argument is refused.
    pub fn from_args() -> Result<Self, InputError> {
        let mut arguments = env::args_os().skip(1);
        let argument = arguments.next().unwrap_or_else(|| "-".into());
        if arguments.next().is_some() {
            let message = "expected one argument: a file, or the text itself in quotes";
            return Err(InputError { message: message.into(), source: None });
        }
        match argument.to_str() {
            Some(text) if !names_a_file(text) => Self::decode("<argument>", text.into()),
            _ => Self::read(argument),
        }
    }

    /// Reads a file, or standard input if `path` is `-`.
    ///
    /// ```
    /// let error = rd_runtime::input::Input::read("no such file").unwrap_err();
    /// assert!(error.to_string().starts_with("cannot read no such file: "));
    /// assert_eq!(error.io_error().unwrap().kind(), std::io::ErrorKind::NotFound);
    /// ```
    ///
    /// # Errors
    ///
    /// If it cannot be read, or [`decode`](Self::decode) refuses it.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::read_with(path.as_ref(), encoding::decode)
    }

    /// As [`read`](Self::read), for a language that is UTF-8 by definition, as TOML is.
    ///
    /// # Errors
    ///
    /// Those of `read`, and UTF-16.
    pub fn read_utf8(path: impl AsRef<Path>) -> Result<Self, InputError> {
        Self::read_with(path.as_ref(), encoding::decode_utf8)
    }

    fn read_with(path: &Path, decoder: Decoder) -> Result<Self, InputError> {
        let (name, bytes) = if path == Path::new("-") {
            let mut bytes = Vec::new();
            ("<stdin>".to_owned(), io::stdin().read_to_end(&mut bytes).map(|_| bytes))
        } else {
            (path.display().to_string(), fs::read(path))
        };
        match bytes {
            Ok(bytes) => Self::decode_with(&name, bytes, decoder),
            Err(error) => {
                let message = format!("cannot read {name}: {error}");
                Err(InputError { message, source: Some(error) })
            }
        }
    }

    /// Decodes UTF-8, or UTF-16 that starts with a byte-order mark.
    ///
    /// ```
    /// use rd_runtime::input::Input;
    ///
    /// assert_eq!(Input::decode("a.txt", b"\xff\xfeh\0i\0".to_vec()).unwrap().text, "hi");
    /// let error = Input::decode("a.txt", b"caf\xe9!".to_vec()).unwrap_err();
    /// assert!(error.to_string().starts_with("a.txt:1:4: byte 0xE9 is not UTF-8"));
    /// ```
    ///
    /// # Errors
    ///
    /// Any other encoding is not guessed at: the error gives the place and the likely cause.
    pub fn decode(name: &str, bytes: Vec<u8>) -> Result<Self, InputError> {
        Self::decode_with(name, bytes, encoding::decode)
    }

    fn decode_with(name: &str, bytes: Vec<u8>, decoder: Decoder) -> Result<Self, InputError> {
        match decoder(bytes) {
            Ok(text) => Ok(Self { name: name.to_owned(), text }),
            Err(Undecodable { before, cause }) => {
                let location = Locator::new(&before).locate(before.len());
                let message = format!("{name}:{location}: {cause}; save it as UTF-8");
                Err(InputError { message, source: None })
            }
        }
    }
}

/// Whether an argument is a file, or was meant to be: one word that ends in an extension.
fn names_a_file(argument: &str) -> bool {
    let is_path = |c: char| c.is_alphanumeric() || "/\\._-~:".contains(c);
    let has_extension = argument.rsplit_once('.').is_some_and(|(stem, extension)| {
        stem.contains(char::is_alphabetic)
            && extension.starts_with(char::is_alphabetic)
            && extension.chars().all(char::is_alphanumeric)
    });
    argument == "-"
        || Path::new(argument).exists()
        || has_extension && argument.chars().all(is_path)
}

/// Why there is no text. The message names the file.
#[derive(Debug)]
pub struct InputError {
    message: String,
    source: Option<io::Error>,
}

impl InputError {
    /// The system's error, if reading failed rather than decoding.
    #[must_use]
    pub fn io_error(&self) -> Option<&io::Error> {
        self.source.as_ref()
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for InputError {}

/// Writes to standard output, adding nothing. Unlike `print!`, it takes a closed pipe to mean
/// that the reader has seen enough.
///
/// # Errors
///
/// If writing fails for another reason.
pub fn print(output: impl fmt::Display) -> io::Result<()> {
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    match write!(stdout, "{output}").and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// The whole `main` of a small tool: gives `program` the input of [`Input::from_args`] and
/// prints its result as a line, or its error rendered.
///
/// The exit status is 0, or 1 for an error of `program`, or 2 if reading or writing failed.
pub fn run<T: fmt::Display>(program: impl FnOnce(&Input) -> Result<T, Error>) -> ExitCode {
    let (status, complaint) = match Input::from_args() {
        Err(error) => (2, format!("error: {error}")),
        Ok(input) => match program(&input).map(|output| print(format_args!("{output}\n"))) {
            Ok(Ok(())) => return ExitCode::SUCCESS,
            Ok(Err(error)) => (2, format!("error: cannot write the result: {error}")),
            Err(error) => (1, error.render(&input.name, &input.text)),
        },
    };
    // If this fails too, the status is all that is left to report with.
    let _ = writeln!(io::stderr(), "{complaint}");
    ExitCode::from(status)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> String {
        Input::decode("f", bytes.to_vec()).map_or_else(|error| error.message, |input| input.text)
    }

    #[test]
    fn marked_encodings_give_the_same_text() {
        let (text, marked) = ("é\r\n😀", "\u{feff}é\r\n😀");
        assert_eq!(decode(marked.as_bytes()), text);
        for unit in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&marked.encode_utf16().flat_map(unit).collect::<Vec<_>>()), text);
        }
    }

    #[test]
    fn other_bytes_get_a_place_and_a_cause() {
        let cases: [(&[u8], &str); 7] = [
            (b"a\r\n\xc3\xa9\xe9 b", "f:2:2: byte 0xE9 is not UTF-8: the text may be in a legacy"),
            (b"ab\xe8\xaa", "f:1:3: byte 0xE8 is not UTF-8: the text is cut off"),
            (b"\x89PNG\0", "f:1:1: byte 0x89 is not UTF-8: this seems to be a binary file"),
            (b"a\0b\0", "f:1:1: the text seems to be UTF-16 without"),
            (b"\xff\xfe\0\0a\0\0\0", "f:1:1: the text seems to be UTF-32"),
            (b"\xff\xfea\0\0\xd8a\0", "f:1:2: the UTF-16 text holds half a character, 0xD800"),
            (b"\xff\xfea\0b", "f:1:2: the UTF-16 text is cut off"),
        ];
        for (bytes, start) in cases {
            assert!(decode(bytes).starts_with(start), "{}", decode(bytes));
        }
    }

    #[test]
    fn a_mistyped_file_name_is_not_taken_for_text() {
        assert!(["-", "missing.json", "../a/b.kpl"].into_iter().all(names_a_file));
        assert!(!["1.5", "1.e3", "8/2", "x = a.b", "[1]", ""].into_iter().any(names_a_file));
    }
}
