//! What all commands share: options, the JSON object, colour, help and pipes.

use std::process::Stdio;

use serde_json::json;

use crate::{DOOR, Folder, Ran, kab};

#[test]
fn a_bad_argument_gets_the_json_object_too() {
    for (line, cause) in [
        ("check spec.kab --format json --max-memory lots", "200M"),
        ("check spec.kab --semantics blod --format=json", "bold"),
        ("explore --format json", "<PATH>"),
        ("chek spec.kab --format json", "check"),
        ("check spec.kab --threads 0 --format json", "from 1"),
        ("check spec.kab --property stays_shot --format json", "stays_shut"),
        ("check missing.kab --format json", "missing.kab"),
    ] {
        let json = kab(DOOR, line).exits(2).says(cause).json();
        assert_eq!(
            (&json["version"], &json["results"], &json["errors"][0]["line"]),
            (&json!(1), &json!([]), &json!(null))
        );
        assert!(json["errors"][0]["message"].as_str().unwrap().contains(cause), "{json}");
    }
}

#[test]
fn a_format_that_the_command_lacks_is_refused() {
    assert_eq!(kab(DOOR, "explore spec.kab --format junit").exits(2).says("text, json").out, "");
}

#[test]
fn an_error_in_an_import_names_both_files() {
    let folder = Folder::with(&[("spec.kab", "import \"part.kab\";"), ("part.kab", "\nabox { Nope(a); }")]);
    let error = &folder.kab("check spec.kab --format json").exits(2).json()["errors"][0];
    assert_eq!(
        ["spec", "file", "line", "column"].map(|field| error[field].clone()),
        [json!("spec.kab"), json!("part.kab"), json!(2), json!(8)]
    );
}

#[test]
fn semantics_are_listed_once_each_in_their_fixed_order() {
    let listed = |option| kab(DOOR, &format!("explore spec.kab --format json {option}")).exits(0).column("semantics");
    assert_eq!(listed("--semantics cqa,bold --semantics cqa"), ["bold", "cqa"]);
    assert_eq!(listed("--semantics all"), ["standard", "bold", "certain", "ebold", "ecertain", "cqa"]);
}

#[test]
fn an_inconsistent_first_abox_leaves_only_cqa() {
    let spec = format!("{DOOR} abox {{ Open(door); }}");
    assert_eq!(kab(&spec, "check spec.kab -s all --format json").exits(2).column("semantics"), ["cqa"]);
    kab(&spec, "check spec.kab -s cqa").exits(0);
    kab(&spec, "rewrite spec.kab").exits(2).says("inconsistent");
    kab(&format!("{spec} semantics cqa;"), "rewrite spec.kab").exits(0);
}

#[test]
fn the_number_of_threads_does_not_show() {
    let [one, three] =
        [1, 3].map(|threads| kab(DOOR, &format!("check spec.kab -s all --evidence all --threads {threads}")));
    assert_eq!(one.exits(1), three);
}

#[test]
fn colour_follows_the_option_and_then_the_environment() {
    let folder = Folder::with(&[("spec.kab", DOOR)]);
    let is_coloured = |options: &[&str], variables: &[&str]| {
        let mut command = folder.command(&["check", "spec.kab"]);
        command.args(options).envs(variables.iter().map(|name| (name, "1")));
        command.output().unwrap().stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[], &[]));
    assert!(is_coloured(&[], &["CLICOLOR_FORCE"]));
    assert!(!is_coloured(&[], &["CLICOLOR_FORCE", "NO_COLOR"]));
    assert!(is_coloured(&["--color", "always"], &["NO_COLOR"]));
    assert!(!is_coloured(&["--color", "always", "--format", "json"], &[]));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[("spec.kab", "property fine: true;")]);
    for format in ["text", "json", "csv", "junit"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = folder.command(&["check", "spec.kab", "--format", format]);
        let ran = Ran::from(command.stdout(writer).stderr(Stdio::piped()).output().unwrap());
        assert_eq!((ran.code, ran.err.as_str()), (141, ""), "{format}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("spec.kab", DOOR)]);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    Ran::from(folder.command(&["check", "spec.kab"]).stdout(full).output().unwrap()).exits(2).says("cannot write");
}

#[test]
fn every_command_has_help_with_examples() {
    let help = kab("", "--help").exits(0).prints("Examples:").out;
    let commands = help.lines().skip_while(|&line| line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<_> = commands.filter_map(|line| line.strip_prefix("  ")?.split(' ').next()).collect();
    assert!(names.contains(&"check"), "{help}");
    for name in names.into_iter().filter(|&name| !name.is_empty() && name != "help") {
        kab("", &format!("{name} --help")).exits(0).prints("Examples:");
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        kab("", &format!("completions {shell}")).exits(0).prints("no-symmetry");
    }
}

#[test]
fn a_slip_in_the_arguments_gets_what_to_type() {
    let folder = Folder::with(&[("spec.kab", DOOR), ("doors.csv", "id\nfront\n")]);
    for (line, tip) in [
        ("spec.kab", "`kab check PATH`"),
        ("verify spec.kab", "`kab check PATH`"),
        ("check spec", "did you mean `spec.kab`?"),
        ("check doors.csv", "is a table, not a spec"),
        ("compare .", "takes one spec"),
        ("check spec.kab --format html", "`--html FILE`"),
        ("export spec.kab --format dot", "`--as csv|dot|aut`"),
        ("check spec.kab --json", "`--format json`"),
        ("check spec.kab -o out.txt", "`> FILE`"),
        ("check spec.kab -s bold certain", "`--semantics bold,certain`"),
        ("check spec.kab -p one,two", "`--property` again"),
        ("check spec.kab -p safe", "it has `stays_shut`"),
    ] {
        folder.kab(line).exits(2).says(tip);
    }
}
