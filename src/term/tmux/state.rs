//! What tmux says about a pane, and about the clients that can show it.

use ratatui::layout::Size;

use crate::base::text::printable;
use crate::term::ColorDepth;

/// The commands whose output is read. The last one fails if no client is attached.
#[rustfmt::skip]
pub const QUERY: [&str; 14] = [
    "list-panes", "-aF", PANE_FORMAT, ";",
    "list-clients", "-F", CLIENT_FORMAT, ";",
    "list-keys", "-T", "root", ";",
    "show-messages", "-T",
];
const PANE_FORMAT: &str = "pane|#{pane_id}|#{session_id}|#{window_id}|#{pane_active}|\
    #{window_zoomed_flag}|#{pane_in_mode}|#{allow-passthrough}|#{window_cell_width}|\
    #{window_cell_height}|#{?SSH_CONNECTION,1,0}|#{pane_synchronized}";
const CLIENT_FORMAT: &str = "client|#{session_id}|#{window_id}|#{client_pid}|#{client_tty}|\
    #{client_key_table}|#{client_readonly}|#{client_control_mode}|#{client_cell_width}|#{client_termtype}";

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TmuxState {
    /// Those of every session that has the pane.
    pub clients: Vec<TmuxClient>,
    /// The best for any of them, and the processes of those from which the pane is hidden.
    pub presence: Presence,
    pub hidden_from: Vec<u32>,
    pub allows_passthrough: bool,
    /// The pixels by which tmux counts an image's cells, if a client has told it.
    pub cell: Option<Size>,
    /// Whether tmux would take an acknowledgement for one of its own keys, or type it into every pane.
    pub misroutes_answers: bool,
}

/// A terminal that is attached to tmux.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TmuxClient {
    pub process: u32,
    /// The name and version that it has reported, if any.
    pub name: String,
    pub is_remote: bool,
    /// These are as tmux sees it, which converts or drops all else.
    pub depth: ColorDepth,
    pub has_sixel: bool,
    pub has_clipboard: bool,
    /// In pixels, or 0 if it has not told.
    pub cell_width: u16,
}

/// Where a pane's passthrough goes, and where the answers do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Presence {
    /// tmux drops it.
    Hidden,
    /// The answers would go elsewhere.
    Visible,
    Focused,
}

/// The `N` fields of each line of a kind. The last may hold anything.
fn records<'a, const N: usize>(
    output: &'a str,
    kind: &'a str,
) -> impl Iterator<Item = [&'a str; N]> {
    let lines = output.lines().filter_map(move |line| line.strip_prefix(kind));
    lines.filter_map(|line| line.splitn(N, '|').collect::<Vec<_>>().try_into().ok())
}

/// Whether the terminfo entry that tmux uses for this device has a capability.
fn has_capability(output: &str, device: &str, name: &str) -> bool {
    let heading = format!(" for {device}, ");
    let entry = output.split("\nTerminal ").skip(1).find(|entry| entry.contains(&heading));
    entry.is_some_and(|entry| entry.contains(&format!(" {name}: (")))
}

impl TmuxState {
    /// Reads the output of `QUERY`. Where `is_over_ssh` cannot tell of a client's process, the last one
    /// to attach stands for all.
    pub fn read(
        output: &str,
        pane: &str,
        is_over_ssh: impl Fn(u32) -> Option<bool>,
    ) -> Option<Self> {
        let panes: Vec<[&str; 11]> =
            records::<11>(output, "pane|").filter(|[id, ..]| *id == pane).collect();
        let &[_, _, window, active, zoomed, modes, passthrough, width, height, ssh, synchronized] =
            panes.first()?;
        let is_shown = modes == "0" && (active == "1" || zoomed == "0");
        let mut presence = Presence::Hidden;
        let mut hidden_from = Vec::new();
        let mut clients = Vec::new();
        for [session, current, process, device, table, read_only, control, cell, name] in
            records::<9>(output, "client|")
        {
            // A client in control mode is a program, to which tmux draws nothing.
            if control == "1" || panes.iter().all(|[_, own, ..]| *own != session) {
                continue;
            }
            let process = process.parse().ok()?;
            if !is_shown || current != window {
                hidden_from.push(process);
            } else if (active, table, read_only) == ("1", "root", "0") {
                presence = Presence::Focused;
            } else {
                presence = presence.max(Presence::Visible);
            }
            clients.push(TmuxClient {
                process,
                name: printable(name),
                is_remote: is_over_ssh(process).unwrap_or(ssh == "1"),
                depth: if has_capability(output, device, "setrgbf") {
                    ColorDepth::True
                } else {
                    ColorDepth::Indexed
                },
                has_sixel: has_capability(output, device, "Sxl"),
                has_clipboard: has_capability(output, device, "Ms"),
                cell_width: cell.parse().unwrap_or(0),
            });
        }
        let cell = width.parse().ok().zip(height.parse().ok()).map(Size::from);
        let mut keys = output
            .lines()
            .filter_map(|line| line.split_once(" -T root ")?.1.split_whitespace().next());
        Some(Self {
            presence,
            hidden_from,
            // Before tmux 3.3 there is no such setting, and it is always allowed.
            allows_passthrough: !["0", "off"].contains(&passthrough),
            cell: cell.filter(|_| clients.iter().any(|client| client.cell_width > 0)),
            misroutes_answers: synchronized == "1"
                || keys.any(|key| ["M-F3", "C-F3", "Any"].contains(&key)),
            clients,
        })
    }

    /// Whether there is a client, and this holds for each.
    pub fn all(&self, holds: impl Fn(&TmuxClient) -> bool) -> bool {
        !self.clients.is_empty() && self.clients.iter().all(holds)
    }

    pub fn is_local(&self) -> bool {
        self.all(|client| !client.is_remote)
    }

    /// Whether the terminal's own answers can measure the link. Those of several could not be told apart.
    pub fn can_acknowledge(&self) -> bool {
        self.allows_passthrough && self.clients.len() == 1 && !self.misroutes_answers
    }
}
