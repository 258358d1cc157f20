//! Takes a screenshot of the real debugger, as SVG. With no arguments it makes the README's:
//!
//! ```text
//! cargo run --release --example screenshot
//! cargo run --release --example screenshot -- OUT.svg 80x24 KEYS [ARGUMENTS OF LAMBDAR]
//! ```

#[path = "../tests/support/terminal.rs"]
mod terminal;

use std::process::ExitCode;
use std::time::Duration;

use vt100::{Cell, Color, Screen};

const README: [&str; 7] = [
    "docs/screenshot.svg",
    "104x26",
    ":break line 15\rcc",
    "--sample",
    "wrong-merge",
    "--theme",
    "dark",
];
/// Set in the copy of this program that acts as the debugger.
const AS_DEBUGGER: &str = "LAMBDAR_SCREENSHOT";
const CELL: (usize, usize) = (9, 18);
const DEFAULT_COLOURS: (&str, &str) = ("#d0d0d0", "#101010");

fn main() -> ExitCode {
    if std::env::var_os(AS_DEBUGGER).is_some() {
        return lambdar::main();
    }
    let given: Vec<String> = std::env::args().skip(1).collect();
    let args: Vec<&str> =
        if given.is_empty() { README.into() } else { given.iter().map(String::as_str).collect() };
    let [out, size, keys, arguments @ ..] = &args[..] else {
        panic!("expected OUT.svg COLSxROWS KEYS [ARGUMENTS]")
    };
    let size: Vec<u16> = size
        .split('x')
        .map(|number| number.parse::<u16>().expect("a size such as 80x24"))
        .collect();
    let home = tempfile::tempdir().unwrap();
    let mut command = terminal::command(std::env::current_exe().unwrap(), arguments, home.path());
    command.env(AS_DEBUGGER, "1");
    let mut terminal = terminal::Terminal::start(command, size[0], size[1]);
    terminal.wait_until(Screen::alternate_screen);
    terminal.send(keys);
    terminal.settle(Duration::from_millis(400));
    std::fs::write(out, svg(terminal.screen())).unwrap();
    ExitCode::SUCCESS
}

fn css(colour: Color, default: &str) -> String {
    let [red, green, blue] = match colour {
        Color::Default => return default.into(),
        Color::Rgb(red, green, blue) => [red, green, blue],
        Color::Idx(index @ ..16) => {
            [1, 2, 4].map(|bit| (index & bit).min(1) * 170 + index / 8 * 85)
        }
        Color::Idx(index @ 232..) => [8 + 10 * (index - 232); 3],
        Color::Idx(index) => {
            [36, 6, 1].map(|unit| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / unit % 6)])
        }
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// The background of a cell, and the attributes of its text.
fn look(cell: &Cell) -> (String, String) {
    let (ink, paper) =
        (css(cell.fgcolor(), DEFAULT_COLOURS.0), css(cell.bgcolor(), DEFAULT_COLOURS.1));
    let (ink, paper) = if cell.inverse() { (paper, ink) } else { (ink, paper) };
    let flags = [
        (cell.bold(), " font-weight='bold'"),
        (cell.italic(), " font-style='italic'"),
        (cell.dim(), " opacity='.6'"),
    ];
    (
        paper,
        format!(
            "fill='{ink}'{}",
            flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect::<String>()
        ),
    )
}

fn svg(screen: &Screen) -> String {
    let (rows, cols, (width, height)) = (screen.size().0.get(), screen.size().1.get(), CELL);
    let (mut backgrounds, mut texts) = (String::new(), String::new());
    for row in 0..rows {
        let cells: Vec<(usize, &Cell)> = (0..cols)
            .filter_map(|col| Some((usize::from(col) * width, screen.cell(row, col)?)))
            .collect();
        let y = usize::from(row) * height;
        for run in
            cells.chunk_by(|a, b| look(a.1) == look(b.1) && a.1.underline() == b.1.underline())
        {
            let ((paper, attributes), x, length) = (look(run[0].1), run[0].0, run.len() * width);
            backgrounds += &format!(
                "<rect x='{x}' y='{y}' width='{length}' height='{height}' fill='{paper}'/>"
            );
            if run[0].1.underline() {
                texts += &format!(
                    "<rect x='{x}' y='{}' width='{length}' height='1' {attributes}/>",
                    y + height - 2
                );
            }
            // Each character is placed, so the grid holds in any font.
            let characters: String =
                (run.iter().filter(|cell| !cell.1.contents().trim().is_empty()))
                    .map(|(x, cell)| {
                        format!(
                            "<tspan x='{x}'>{}</tspan>",
                            cell.contents().replace('&', "&amp;").replace('<', "&lt;")
                        )
                    })
                    .collect();
            if !characters.is_empty() {
                texts +=
                    &format!("<text y='{}' {attributes}>{characters}</text>\n", y + height - 4);
            }
        }
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{}' height='{}' font-size='15' \
         font-family='DejaVu Sans Mono, Menlo, Consolas, monospace'>\n\
         <g shape-rendering='crispEdges'>{backgrounds}</g>\n{texts}</svg>\n",
        usize::from(cols) * width,
        usize::from(rows) * height,
    )
}
