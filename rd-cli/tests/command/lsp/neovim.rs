//! Both servers in a real editor, set up by the lines of the manual.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::run::Folder;

#[test]
#[ignore = "needs nvim"]
fn neovim_works_with_both_servers() {
    let manual = Path::new(env!("CARGO_MANIFEST_DIR")).join("../docs/editors.md");
    let manual = fs::read_to_string(manual).unwrap();
    let blocks = manual.split("```lua\n").skip(1).map(|rest| rest.split_once("```").unwrap().0);
    let [recent, older] = blocks.collect::<Vec<_>>()[..] else { panic!("the manual has changed") };
    let init = format!("if vim.lsp.enable then\n{recent}else\n{older}end");
    let folder = Folder::with(&[
        ("init.lua", &init),
        ("session.lua", include_str!("neovim.lua")),
        ("calc.rd", "mod calc;\r\nsum ::= \"😀\" atmo | \"é\" atom;\r\natom ::= \"1\";\r\n"),
        ("kpl.rd", "mod kpl; block ::= \"begin\" (\"😀\" | block)* \"end\";"),
        ("main.kpl", "begin\r\n  😀 begin 😀 ! end\r\nend\r\n"),
    ]);
    let own = Path::new(env!("CARGO_BIN_EXE_rd")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap();
    let mut nvim = Command::new("nvim");
    nvim.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua"]);
    nvim.env("PATH", env::join_paths([own].into_iter().chain(env::split_paths(&path))).unwrap());
    nvim.envs(["XDG_CACHE_HOME", "XDG_STATE_HOME"].map(|name| (name, folder.path())));
    let ran = nvim.current_dir(folder.path()).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));

    let saved = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(
        saved("calc.rd"),
        "mod calc;\r\nsum ::= \"😀\" one | \"é\" one;\r\none ::= \"1\";\r\n"
    );
    assert_eq!(saved("main.kpl"), "begin\r\n  😀 begin 😀 end\r\nend\r\n");
}
