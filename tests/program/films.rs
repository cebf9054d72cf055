//! Films: their length, their steadiness, and the program that encodes them.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use approx::assert_abs_diff_eq;

use crate::support::images::mean_error;
use crate::support::{Home, PROGRAM};

const DEEP: &str = "mandelbrot center=-0.544212078234925833608568951200364010974375033296,0.666380154431559276783246872855994401066740881604";
const TOUR: &str = "[[page]]\nscene = 'koch'\ncaption = 'Bend every side.'\nmove = 'play'\nseconds = 1\n[[page]]\nscene = 'seahorse'\nmove = 'dive'\nseconds = 2";

/// Each frame's pixels, and its delay in hundredths of a second.
fn frames(home: &Home, name: &str) -> Vec<(Vec<u8>, u16)> {
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut film = options.read_info(fs::File::open(home.path(name)).unwrap()).unwrap();
    std::iter::from_fn(|| {
        film.read_next_frame().unwrap().map(|frame| (frame.buffer.to_vec(), frame.delay))
    })
    .collect()
}

fn brightness(rgba: &[u8]) -> f64 {
    rgba.chunks(4)
        .map(|pixel| pixel[..3].iter().map(|&level| f64::from(level)).sum::<f64>())
        .sum::<f64>()
        / (rgba.len() / 4 * 3) as f64
}

/// Runs selfsame with only this script on its PATH, as `ffmpeg`. Returns the status and the message.
fn with_ffmpeg(home: &Home, script: Option<&str>, line: &str) -> (Option<i32>, String) {
    if let Some(script) = script {
        home.write("bin/ffmpeg", format!("#!/bin/sh\n{script}"));
        fs::set_permissions(home.path("bin/ffmpeg"), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let output =
        home.command(PROGRAM).env("PATH", home.path("bin")).args(line.split(' ')).output().unwrap();
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn any_two_of_seconds_rate_and_frames_settle_a_films_length() {
    let home = Home::new();
    for scene in ["seahorse iterations=50", "koch", "mandelbrot iterations=50"] {
        for (options, count, hundredths) in [
            ("--seconds 2 --fps 10", 20, 200),
            ("--seconds 1", 30, 100),
            ("--frames 8 --fps 4", 8, 200),
            ("--frames 5 --seconds 3", 5, 300),
        ] {
            home.output(&format!("render {scene} {options} --size 16x12 -o a.gif --force"));
            let film = frames(&home, "a.gif");
            assert_eq!(
                (film.len(), film.iter().map(|frame| frame.1).sum()),
                (count, hundredths),
                "{scene} {options}"
            );
            assert_ne!(film[0].0, film[count - 1].0);
        }
    }
    for (options, words) in [
        ("--fps 60", "50 frames a second"),
        ("--fps 1 --seconds 1 --frames 9", "two of"),
        ("--seconds 80000", "a million"),
        ("--seconds nan", "from 0.01"),
    ] {
        let refused = home.run(&format!("render koch {options} -o b.gif"));
        assert!(refused.status == Some(2) && refused.err.contains(words), "{refused:?}");
    }
}

#[test]
fn neither_a_zoom_nor_a_dive_flickers() {
    let home = Home::new();
    for scene in [format!("{DEEP} radius=1e-10 --frames 270"), "mandelbrot --frames 270".to_owned()]
    {
        home.output(&format!("render {scene} --size 96x54 -o a.gif --force"));
        let levels: Vec<f64> =
            frames(&home, "a.gif").iter().map(|frame| brightness(&frame.0)).collect();
        let jump = levels.windows(2).map(|pair| (pair[1] / pair[0]).ln().abs()).fold(0.0, f64::max);
        assert!(jump < 0.1, "{scene}: {jump}");
    }
}

#[test]
fn a_frame_cut_from_key_pictures_is_the_same_alone_and_shows_what_a_still_does() {
    let home = Home::new();
    let scene = format!("{DEEP} radius=1e-15 range=300,900 --size 80x48");
    home.output(&format!("render {scene} --frames 400 --range 340-375 -o all.png"));
    home.output(&format!("render {scene} --frames 400 --range 372 -o one.png"));
    assert!(
        fs::read(home.path("all-0372.png")).unwrap()
            == fs::read(home.path("one-0372.png")).unwrap()
    );
    home.output("render one-0372.png --size 80x48 -o still.png");
    let [cut, still] =
        ["one-0372.png", "still.png"].map(|name| image::open(home.path(name)).unwrap().to_rgb8());
    assert!(mean_error(&cut, &still) < 8.0, "{}", mean_error(&cut, &still));
}

#[test]
fn a_gif_of_a_long_zoom_keeps_its_end_and_says_how_to_get_more() {
    let home = Home::new();
    let line = "render mandelbrot center=0,1 radius=1e-60 iterations=400 --size 16x12";
    assert!(home.run(&format!("{line} -o a.gif")).err.contains("add --seconds"));
    assert_eq!(frames(&home, "a.gif").len(), 300);
    assert_eq!(home.run(&format!("{line} --seconds 11 -o b.gif")).err, "");
    home.output(&format!("{line} --fps 10 -o c.gif"));
    assert!(frames(&home, "c.gif").iter().all(|frame| frame.1 == 10));
}

#[test]
fn a_tour_is_filmed_page_by_page_over_its_captions() {
    let home = Home::new();
    home.write("tour.toml", TOUR);
    home.output("demo tour.toml --size 240x136 --fps 5 -o a.gif");
    home.output("render tour.toml --size 240x136 --fps 5 -o b.gif");
    assert!(home.run("demo tour.toml -o a.png").err.contains("add --fps"));
    let film = frames(&home, "a.gif");
    assert!(film.len() == 15 && film == frames(&home, "b.gif"));
    let band = |index: usize| brightness(&film[index].0[4 * 240 * 125..]);
    assert!(band(4) > band(5) + 2.0, "only the first page has a caption");
    assert!(film[0].0 != film[4].0 && film[6].0 != film[12].0);
}

#[test]
fn without_ffmpeg_or_when_it_fails_the_cause_is_named_and_no_file_stays() {
    let home = Home::new();
    let line = "render mandelbrot --seconds 9999 -o a.mp4";
    let (status, message) = with_ffmpeg(&home, None, line);
    assert!(
        status == Some(1) && message.contains("not on the PATH") && message.contains(".gif"),
        "{message}"
    );
    let (status, message) =
        with_ffmpeg(&home, Some("echo 'Unknown encoder' >&2; exit 3"), "render koch -o a.webm");
    assert!(status == Some(1) && message.contains("Unknown encoder"), "{message}");
    assert!(!home.path("a.mp4").exists() && !home.path("a.webm").exists());
}

/// An `ffmpeg` that lists these encoders, writes half a video, and can read `frames` back from it.
fn mock_ffmpeg(encoders: &str, frames: usize) -> String {
    format!(
        r#"case "$*" in
*-encoders*) echo '{encoders}';;
*lavfi*) exit 1;;
*framecrc*) printf '#header\n{}';;
*) echo "$*" > arguments; /bin/cat > /dev/null; for last; do :; done; echo video > "${{last#file:}}";;
esac"#,
        "0, 0\\n".repeat(frames)
    )
}

#[test]
fn a_video_replaces_a_file_only_once_all_its_frames_have_been_read_back() {
    let home = Home::new();
    let line = "render koch --size 32x32 --frames 5 -o a.webm --force";
    home.write("a.webm", "precious");
    let (status, message) = with_ffmpeg(&home, Some(&mock_ffmpeg("libvpx-vp9", 3)), line);
    assert!(status == Some(1) && message.contains("3 of 5 frames"), "{message}");
    let full =
        mock_ffmpeg("libvpx-vp9", 5).replace("echo video", "echo 'No space left' >&2; echo video");
    let (status, message) = with_ffmpeg(&home, Some(&full), line);
    assert!(status == Some(1) && message.contains("No space left"), "{message}");
    assert_eq!(home.read("a.webm"), "precious");
    assert_eq!(with_ffmpeg(&home, Some(&mock_ffmpeg("libvpx-vp9", 5)), line).0, Some(0));
    assert_eq!(home.read("a.webm"), "video\n");

    let without_folder = |output: &str| {
        let mut command = home.command(PROGRAM);
        command.env("PATH", home.path("bin")).env("TMPDIR", "/nonexistent");
        command.args(line.replace("a.webm", output).split(' ')).output().unwrap()
    };
    assert!(without_folder("a.webm").status.success());
    let message = String::from_utf8(without_folder("- --format webm").stderr).unwrap();
    assert!(message.contains("/nonexistent: the folder for temporary files"), "{message}");
}

#[test]
fn an_mp4_takes_any_encoder_that_works_or_is_refused_before_any_work() {
    let home = Home::new();
    let line = "render koch --size 32x32 --frames 5 -o a.mp4";
    assert_eq!(
        with_ffmpeg(&home, Some(&mock_ffmpeg("h264_nvenc libopenh264", 5)), line).0,
        Some(0)
    );
    assert!(
        ["-c:v libopenh264", "setparams=colorspace=bt709"]
            .iter()
            .all(|words| home.file_contains("arguments", words))
    );
    let line = "render mandelbrot --seconds 9999 -o b.mp4";
    let (status, message) = with_ffmpeg(&home, Some(&mock_ffmpeg("h264_nvenc libvpx", 0)), line);
    assert!(status == Some(1) && message.contains("Write a .webm"), "{message}");
}

/// Playing this dive to its end would take hours.
#[test]
fn the_first_frame_of_a_long_dive_does_not_wait_for_the_rest() {
    let home = Home::new();
    home.output("render mandelbrot --size 32x18 --seconds 9000 --range 1-1 -o a.png");
    assert!(home.path("a-000001.png").exists());
}

#[test]
#[ignore = "needs ffmpeg"]
fn a_video_has_its_length_and_a_form_that_browsers_play_whatever_it_is_called() {
    let home = Home::new();
    for (name, codec) in [("-i a:b.mp4", "h264"), ("pipe:1.webm", "vp9")] {
        let mut render = home.command(PROGRAM);
        assert!(
            render
                .args("render seahorse --size 65x37 --seconds 2 --fps 12".split(' '))
                .arg(format!("--output={name}"))
                .status()
                .unwrap()
                .success()
        );
        let options = "-v error -count_frames -show_streams -show_format -of json".split(' ');
        let probed = home.command("ffprobe").args(options).arg(home.path(name)).output().unwrap();
        let probed: serde_json::Value = serde_json::from_slice(&probed.stdout).unwrap();
        let stream = &probed["streams"][0];
        assert_eq!(
            [&stream["codec_name"], &stream["pix_fmt"], &stream["nb_read_frames"]],
            [codec, "yuv420p", "24"]
        );
        assert_eq!(
            [&stream["color_space"], &stream["color_primaries"], &stream["color_transfer"]],
            ["bt709"; 3]
        );
        assert_abs_diff_eq!(
            probed["format"]["duration"].as_str().unwrap().parse::<f64>().unwrap(),
            2.0,
            epsilon = 0.05
        );
    }
}
