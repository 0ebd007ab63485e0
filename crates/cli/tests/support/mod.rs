use serde_json::Value;
use std::process::Command;
use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn with_example(id: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        assert_eq!(folder.run(&format!("example {id} --out s.json")).0, 0);
        folder
    }

    /// With the files of some invented shops.
    pub fn with_orders() -> Self {
        Self::with_files_of("tests/orders")
    }

    pub fn with_files_of(path: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        for file in std::fs::read_dir(path).unwrap().map(Result::unwrap).filter(|file| file.path().is_file()) {
            std::fs::copy(file.path(), folder.0.path().join(file.file_name())).unwrap();
        }
        folder
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_echelon"));
        command.args(args.split(' ')).current_dir(&self.0).env("XDG_CACHE_HOME", self.0.path());
        command
    }

    /// The exit status, standard output and standard error.
    pub fn run(&self, args: &str) -> (i32, String, String) {
        let done = self.command(args).output().unwrap();
        (done.status.code().unwrap(), String::from_utf8(done.stdout).unwrap(), String::from_utf8(done.stderr).unwrap())
    }

    pub fn json(&self, args: &str) -> Value {
        let (status, out, errors) = self.run(&format!("{args} --json"));
        assert_eq!((status, errors.as_str()), (0, ""));
        serde_json::from_str(&out).unwrap()
    }

    /// For a command that also warns.
    pub fn json_in_doubt(&self, args: &str) -> Value {
        let (status, out, errors) = self.run(&format!("{args} --json"));
        assert!(status == 0 && errors.starts_with("warning"), "{errors}");
        serde_json::from_str(&out).unwrap()
    }

    /// What a command says as it refuses its input.
    pub fn refusal(&self, args: &str) -> String {
        let (status, _, errors) = self.run(args);
        assert_eq!(status, 2, "{args}: {errors}");
        errors
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    pub fn change(&self, change: impl Fn(&mut Value)) {
        let mut scenario = serde_json::from_slice(&std::fs::read(self.0.path().join("s.json")).unwrap()).unwrap();
        change(&mut scenario);
        self.write("s.json", &scenario.to_string());
    }
}
