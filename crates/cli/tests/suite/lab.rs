use crate::support::Folder;
use serde_json::{Value, json};
use std::process::{Command, Stdio};

const SERIES: &str = "lab s.json --methods de,tabu,simplex --repeats 4 --budget 150 --replications 1 --json";

fn folder() -> Folder {
    let folder = Folder::with_example("single-site");
    folder.change(|scenario| scenario["days"] = json!(50));
    folder
}

fn count(folder: &Folder, table: &str) -> i64 {
    let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_WRITE;
    let connection = rusqlite::Connection::open_with_flags(folder.0.path().join("kept.sqlite"), flags);
    connection
        .and_then(|connection| connection.query_row(&format!("SELECT count(*) FROM {table}"), [], |row| row.get(0)))
        .unwrap_or(0)
}

#[test]
fn two_processes_write_one_store_and_a_third_simulates_nothing() {
    let (folder, kept) = (folder(), "--store kept.sqlite --keep-evaluations");
    let whole = folder.run(&format!("{SERIES} --no-store")).1;
    let start = |shard: &str| {
        folder
            .command(&format!("{SERIES} {kept} --shard {shard}"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap()
    };
    for (name, process) in [("1", start("1/2")), ("2", start("2/2"))] {
        folder.write(name, &String::from_utf8(process.wait_with_output().unwrap().stdout).unwrap());
    }
    assert_eq!((folder.run("merge 2 1 --json").1, count(&folder, "runs")), (whole.clone(), 12));

    let (_, other, notes) = folder.run(&format!("{SERIES} {kept} --memory none --tolerance 0.5"));
    let runs = |json: &str| serde_json::from_str::<Value>(json).unwrap()["runs"].clone();
    assert!(notes.contains("note: 0 candidates were simulated") && runs(&other) == runs(&whole), "{notes}");
}

#[test]
fn a_series_that_is_killed_resumes_to_the_same_result() {
    let (folder, series) = (folder(), "lab s.json --methods annealing --repeats 300 --budget 200 --json");
    let mut process =
        folder.command(&format!("{series} --store kept.sqlite --threads 1")).stdout(Stdio::null()).spawn().unwrap();
    while count(&folder, "runs") < 3 && process.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    process.kill().unwrap();
    process.wait().unwrap();
    let finished = count(&folder, "runs");
    let (_, resumed, notes) = folder.run(&format!("{series} --store kept.sqlite"));
    assert!((3..300).contains(&finished) && notes.contains(&format!("{finished} finished runs")), "{finished} {notes}");
    assert_eq!(resumed, folder.run(&format!("{series} --no-store")).1);
}

#[test]
fn the_first_store_still_opens_and_a_newer_or_foreign_one_is_left_alone() {
    let folder = folder();
    let path = folder.0.path().join("kept.sqlite");
    std::fs::copy("../../tests/fixtures/format-1/lab.sqlite", &path).unwrap();
    let before = (count(&folder, "runs"), count(&folder, "evaluations"));
    assert_eq!(folder.run(&format!("{SERIES} --store kept.sqlite")).0, 0);
    assert_eq!((count(&folder, "runs"), count(&folder, "evaluations"), before.1 > 0), (before.0 + 12, before.1, true));
    for (change, said) in [("user_version = 2", "newer"), ("application_id = 7", "another program")] {
        rusqlite::Connection::open(&path).unwrap().execute_batch(&format!("PRAGMA {change}")).unwrap();
        let bytes = std::fs::read(&path).unwrap();
        let (status, _, errors) = folder.run(&format!("{SERIES} --store kept.sqlite"));
        assert!(status == 2 && errors.contains(said) && std::fs::read(&path).unwrap() == bytes, "{errors}");
    }
}

#[test]
fn shards_run_by_gnu_parallel_merge_into_exactly_the_whole() {
    let folder = Folder::with_example("building-supplies");
    folder.change(|scenario| scenario["days"] = json!(30));
    for study in [
        "lab s.json --methods ga,es --repeats 2 --budget 70 --replications 1 --no-store",
        "sweep s.json --vary demand.quantity*0.5:2:5 --replications 20",
        "optimize s.json --method decomposition --effort quick",
    ] {
        let job = format!("{} {study} --shard {{}}/3 > part-{{}}", env!("CARGO_BIN_EXE_echelon"));
        let mut parallel = Command::new("parallel");
        let done = parallel
            .args([&job, ":::", "1", "2", "3"])
            .current_dir(&folder.0)
            .env("PARALLEL_HOME", folder.0.path())
            .output()
            .expect("GNU parallel is installed");
        assert!(done.status.success(), "{done:?}");
        let (merged, whole) = (folder.run("merge part-3 part-1 part-2 --json"), folder.run(&format!("{study} --json")));
        assert!((merged.0, &merged.1) == (whole.0, &whole.1) && whole.1.len() > 1000, "{study}: {}", merged.2);
    }
    folder.write("other", &folder.run("optimize s.json --method decomposition --effort quick --seed 2 --shard 3/3").1);
    for (parts, said) in [
        ("part-2", "missing: 1/3, 3/3"),
        ("part-1 part-1", "twice"),
        ("part-1 part-2 other", "not of the same study"),
        ("s.json", "--shard"),
    ] {
        let (status, _, errors) = folder.run(&format!("merge {parts}"));
        assert!(status == 2 && errors.contains(said), "{errors}");
    }
}
