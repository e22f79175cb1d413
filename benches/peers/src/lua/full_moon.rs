use full_moon::LuaVersion;
use full_moon::ast::Ast;

/// The lossless tree, which displays as its source.
pub fn tree(src: &str) -> Option<Ast> {
    full_moon::parse_fallible(src, LuaVersion::lua54()).into_result().ok()
}
