//! Both language servers, over their standard streams.

mod client;
mod diagnostics;
mod includes;
mod language;
mod navigation;
mod neovim;
mod protocol;
mod reload;
mod session;
