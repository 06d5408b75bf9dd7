//! A folder in which the real binary is run.
#![allow(dead_code, reason = "each test binary uses its own part")]

use std::fs;
use std::process::Output;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = TempDir::new().unwrap();
        for (name, text) in files {
            fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            fs::write(folder.path().join(name), text).unwrap();
        }
        Self(folder)
    }

    pub fn command(&self, line: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_noidle"));
        command.current_dir(self.0.path()).args(line.split(' '));
        command
    }

    pub fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The exit code and the JSON objects.
    pub fn json(&self, line: &str) -> (i32, Vec<Value>) {
        let output = self.run(&format!("{line} --format json"));
        (output.status.code().unwrap(), objects(&output.stdout))
    }

    pub fn generate(&self, name: &str, arguments: &str) {
        fs::write(self.0.path().join(name), self.run(&format!("generate {arguments}")).stdout).unwrap();
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = fs::read_dir(self.0.path())
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

pub fn objects(lines: &[u8]) -> Vec<Value> {
    str::from_utf8(lines).unwrap().lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}
