//! The exported page, in a real browser. Without Chromium, only its text is tested.

use std::io::ErrorKind;
use std::process::Command;

use crate::support::Home;
use crate::system::has_terminal;
use serde_json::{Value, json};

const HOSTILE: &str = "</script><img src=x onerror=alert(1)><!-- & \"λ\"\n\nSecond paragraph.";

/// What the JavaScript `body` returns in the page, opened at `address`; nothing with no browser.
fn in_browser(home: &Home, page: &str, address: &str, body: &str) -> Option<Value> {
    in_browser_with(&[], home, page, address, body)
}

/// [`in_browser`], with more `flags` for Chromium.
fn in_browser_with(
    flags: &[&str],
    home: &Home,
    page: &str,
    address: &str,
    body: &str,
) -> Option<Value> {
    let probe = format!(
        "<script>const $ = (id) => document.getElementById(id), text = (id) => $(id).textContent;
        const press = (key) => document.dispatchEvent(new KeyboardEvent('keydown', {{ key }}));
        document.body.textContent = 'RESULT' + encodeURIComponent(JSON.stringify((() => {{ {body} }})())) + '='</script>"
    );
    home.write("probed.html", format!("{page}{probe}"));
    let output = Command::new("chromium")
        .args([
            "--headless",
            "--no-sandbox",
            "--disable-gpu",
            "--disable-background-networking",
            "--dump-dom",
        ])
        .args(flags)
        .arg(format!("--user-data-dir={}", home.path("browser").display()))
        .arg(format!("file://{}{address}", home.path("probed.html").display()))
        .output();
    // Only a browser that is not installed excuses the test.
    let output = match output {
        Err(error) if error.kind() == ErrorKind::NotFound => return None,
        output => output.expect("Chromium is installed, but does not start"),
    };
    let dom = String::from_utf8(output.stdout).unwrap();
    let (_, result) = dom.split_once("<body>RESULT").unwrap_or_else(|| {
        panic!("Chromium or the script failed: {}", String::from_utf8_lossy(&output.stderr))
    });
    let mut parts = result.split('=').next().unwrap().split('%');
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    Some(serde_json::from_slice(&bytes).unwrap())
}

#[test]
fn the_page_replays_branches_and_keeps_notes_as_text() {
    if !has_terminal() {
        return;
    }
    let home = Home::new();
    let mut terminal = home.open(&["--sample", "application"], "step 0");
    terminal.expect("nnnnuu2:save s.json\r", "Saved");
    let mut session: Value = serde_json::from_str(&home.read("s.json")).unwrap();
    session["notes"] = json!([{"branch": 0, "step": 1, "text": HOSTILE}]);
    session["source"]["name"] = json!("a<b>&.lam");
    home.write("s.json", session.to_string());
    home.run(&["export", "s.json", "-o", "page.html"]).says(0, "");
    let page = home.read("page.html");
    assert!(
        !page.contains("<img")
            && !page.contains("<b>&")
            && !page.contains("://")
            && page.contains("<mark>(λx.x x) (y z)</mark>")
    );

    let script = "const seen = [text('link'), text('note'), document.images.length, text('cl').trim(), $('plain').offsetHeight];
        press('ArrowRight'); seen.push(text('term'), text('forks'), location.hash);
        press('End'); seen.push(text('term'));
        press(']'); seen.push(text('term'), $('link').hash);
        $('first').click(); seen.push(document.querySelectorAll('#player mark, .marked').length, $('tree').querySelectorAll('details').length);
        $('slider').value = 2; $('slider').dispatchEvent(new Event('input')); seen.push(text('rule'), text('before'));
        return seen;";
    let Some(seen) = in_browser(&home, &page, "#step-1", script) else { return };
    let expected = json!([
        "Step 1 of 4",
        HOSTILE,
        0,
        "a(1,3)",
        0,
        "(x1 x2 (x1 x2))[x1/y][x2/z]",
        "or by var, on branch 1",
        "#step-2",
        "y z (y z)",
        "(y x2 (y x2))[x2/z]",
        "#branch-1-step-3",
        0,
        3,
        "by app: copies one application node",
        "(x x)[x/y z]"
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn five_hundred_steps_of_a_program_stay_small_and_show_the_very_terms() {
    let home = Home::new();
    let run = ["run", "--sample", "queens", "--max-steps", "500", "--json"];
    let last = home.run(&[&run[..], &["--save", "s.json"]].concat()).json()["term"].clone();
    let page = home.run(&["export", "s.json", "--format", "html"]).out;
    assert!(page.len() < 2_000_000, "{}", page.len());
    let script = "press('End'); return [text('link'), text('term')];";
    if let Some(seen) = in_browser(&home, &page, "", script) {
        assert_eq!(seen, json!(["Step 500 of 500", last]));
    }
}

#[test]
fn a_node_is_seen_to_become_two_unless_motion_is_unwanted() {
    let home = Home::new();
    home.run(&["run", "--sample", "application", "--save", "Week 3.json"]).says(0, "");
    let page = home.run(&["export", "Week 3.json", "--format", "html"]).out;
    // The script reads the first frame of the step.
    let script = "press('ArrowRight');
        const places = (id) => [...$(id).querySelectorAll('.app')].map((node) => node.getAttribute('transform'));
        const shared = places('before-picture')[1];
        const labels = [...$('picture').querySelectorAll('.marked text')].map((label) => label.textContent);
        return [document.title, text('strategy').split(':')[0], labels, places('picture').filter((place) => place === shared).length];";
    for (flags, at_the_shared_node) in [(&[][..], 2), (&["--force-prefers-reduced-motion"], 0)] {
        if let Some(seen) = in_browser_with(flags, &home, &page, "#step-1", script) {
            assert_eq!(
                seen,
                json!(["Week 3", "Strategy R", ["@", "x1", "x2", "@"], at_the_shared_node])
            );
        }
    }
}
