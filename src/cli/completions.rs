//! `selfsame completions SHELL`

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command, CommandFactory};
use clap_complete::Shell;

use super::{Cli, flags};
use crate::formats::scenes::{presets, tour};

/// Bookmarks change, so a script asks for them each time.
const LIST_BOOKMARKS: &str = "selfsame list --bookmarks 2>/dev/null";

/// A value that the generator is given for each argument that takes a scene, to mark it in the script.
const SCENE_MARK: &str = "__scene__";

/// The completions of an argument. Most arguments accept other values too, so their parsers cannot
/// list these.
fn words(argument: &Arg, shell: Shell) -> Vec<&'static str> {
    match argument.get_id().as_str() {
        "scene" | "inputs" => {
            presets::names().chain((shell == Shell::Bash).then_some(SCENE_MARK)).collect()
        }
        "tour" => tour::names().collect(),
        name => flags::flagged()
            .filter(|entry| entry.name == name)
            .flat_map(|entry| entry.words)
            .collect(),
    }
}

fn with_words(command: Command, shell: Shell) -> Command {
    command
        .mut_args(|argument| match words(&argument, shell) {
            words if words.is_empty() => argument,
            words => argument.value_parser(PossibleValuesParser::new(words)),
        })
        .mut_subcommands(|command| with_words(command, shell))
}

pub fn script(shell: Shell) -> String {
    let mut program = with_words(Cli::command(), shell);
    let mut bytes = Vec::new();
    clap_complete::generate(shell, &mut program, "selfsame", &mut bytes);
    let script = String::from_utf8_lossy(&bytes).into_owned();
    let [presets, tours] = [presets::names().collect::<Vec<_>>(), tour::names().collect()]
        .map(|names| names.join(" "));
    match shell {
        Shell::Bash => patched_for_bash(&script),
        Shell::Zsh => patched_for_zsh(&script, &presets, &tours),
        Shell::Fish => patched_for_fish(&script, &presets, &tours),
        _ => script,
    }
}

/// Patches the bash script to offer bookmarks wherever it offers presets. They bypass `compgen`,
/// which would run a name such as `$(date)`.
fn patched_for_bash(script: &str) -> String {
    let offer = r#"COMPREPLY=( $(compgen -W "${opts}" -- "${cur}") )"#;
    let function = format!(
        r#"_selfsame_bookmarks() {{
    local name
    [[ -n ${{takes_scene-}} && ${{cur}} != -* ]] || return 0
    while IFS= read -r name; do
        printf -v name %q "${{name}}"
        [[ ${{name}} == "${{cur}}"* ]] && COMPREPLY+=("${{name}}")
    done < <({LIST_BOOKMARKS})
}}
"#
    );
    let patched = |line: &str| match line.split_once(SCENE_MARK) {
        Some((before, after)) => format!("{before}{after}; local takes_scene=yes\n"),
        None => line.replace(offer, &format!("{offer}; _selfsame_bookmarks")) + "\n",
    };
    function + &script.lines().map(patched).collect::<String>()
}

/// Patches the zsh script so that the first word completes to a command, a preset or a file. clap's
/// script offers no files alongside words, and expects a command only after a scene and a setting.
fn patched_for_zsh(script: &str, presets: &str, tours: &str) -> String {
    let or_files = |names: &str, others: &str| {
        let bookmarks =
            if names == presets { "bookmarks:bookmark:_selfsame_bookmarks" } else { "" };
        format!(
            "{{_alternative {others} {bookmarks} \"names:name:({names})\" \"files:file:_files\"}}"
        )
    };
    let Some((top, commands)) = script.split_once("\":: :_selfsame_commands\"") else {
        return script.to_owned();
    };
    let options = top.split_inclusive('\n').filter(|line| !line.starts_with("'::"));
    let first = or_files(presets, "commands:command:_selfsame_commands");
    // With two colons, no option is completed after the scene.
    let commands = commands.replace("$line[3]", "$line[1]").replace("'*::", "'*:");
    let commands = [presets, tours].iter().fold(commands, |script, names| {
        script.replace(&format!(":({names})"), &format!(":{}", or_files(names, "")))
    });
    let function = format!(
        "_selfsame_bookmarks() {{\n    compadd \"$@\" -- ${{(f)\"$({LIST_BOOKMARKS})\"}}\n}}\n\n"
    );
    let options =
        options.collect::<String>().replacen("_selfsame() {", &(function + "_selfsame() {"), 1);
    format!("{options}':: :{first}'{commands}")
}

/// Patches the fish script. clap's script omits the values of positional arguments, and gives up on
/// a line whose last option has no value yet.
fn patched_for_fish(script: &str, presets: &str, tours: &str) -> String {
    let program = Cli::command();
    let measures =
        program.find_subcommand("measure").into_iter().flat_map(Command::get_subcommands);
    let measures = measures.map(Command::get_name).collect::<Vec<_>>().join(" ");
    let after = |commands: &str| format!("__fish_seen_subcommand_from {commands}");
    let presets = &*format!("{presets} ({LIST_BOOKMARKS})");
    let offers = [
        (format!("not {}", after("demo fit list completions manual measure help")), presets),
        (after("demo"), tours),
        (after(&measures), presets),
    ];
    let lines =
        offers.map(|(when, words)| format!("complete -c selfsame -n '{when}' -a '{words}'\n"));
    script.replacen("    or return\n", "    or return 0\n", 1) + &lines.concat()
}
