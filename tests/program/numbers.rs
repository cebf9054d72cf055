//! What `render` and `info` give, against answers that are known without them.

use approx::assert_abs_diff_eq;
use num_complex::Complex64;

use crate::support::Home;

#[test]
fn dwells_are_those_of_the_definition_at_the_centres_of_the_pixels() {
    let home = Home::new();
    for (scene, c) in
        [("mandelbrot", None), ("julia c=-0.123,0.745", Some(Complex64::new(-0.123, 0.745)))]
    {
        let rows = home.numbers(&format!(
            "{scene} center=-0.4,0.3 radius=1.1 iterations=60 bailout=3 --size 31x20"
        ));
        assert_eq!((rows[0].len(), rows.len()), (31, 20));
        for (j, i) in (0..20).flat_map(|j| (0..31).map(move |i| (j, i))) {
            let pixel =
                Complex64::new(-0.4, 0.3) + 0.11 * Complex64::new(i as f64 - 15.0, 9.5 - j as f64);
            let (z, c) = c.map_or((Complex64::ZERO, pixel), |c| (pixel, c));
            let dwell = std::iter::successors(Some(z), |z| Some(z * z + c))
                .take(61)
                .position(|z| z.norm() > 3.0);
            assert_eq!(
                rows[j][i] as i64,
                dwell.map_or(-1, |dwell| dwell as i64),
                "{scene} ({i}, {j})"
            );
        }
    }
}

#[test]
fn sierpinskis_steps_are_pascals_triangle_modulo_two() {
    let maps = "maps=.5,0,0,.5,0,0;.5,0,0,.5,.5,0;.5,0,0,.5,0,.5 start=0,0;1,0;1,1;0,1";
    let rows = Home::new()
        .numbers(&format!("sierpinski {maps} step=5 center=0.5,0.5 radius=0.5 --size 32x32"));
    for (y, row) in rows.iter().rev().enumerate() {
        assert!(row.iter().enumerate().all(|(x, &cell)| (cell > 0.0) == (x & y == 0)), "row {y}");
    }
}

#[test]
fn every_start_ends_where_the_chaos_game_does() {
    let home = Home::new();
    for preset in
        ["sierpinski", "carpet", "vicsek", "butterfly", "koch", "cantor", "fern", "dragon"]
    {
        let marked = |settings: &str| -> Vec<(usize, usize)> {
            let rows = home.numbers(&format!("{preset} {settings} --size 50x50"));
            (0..2500).map(|at| (at % 50, at / 50)).filter(|&(x, y)| rows[y][x] > 0.0).collect()
        };
        let chaos = marked("method=chaos points=500000");
        assert!(chaos.len() > 15, "{preset}");
        for start in ["point", "segment", "triangle", "square", "f"] {
            let steps = marked(&format!("method=steps step=60 start={start}"));
            let is_near = |from: &[(usize, usize)], to: &[(usize, usize)]| {
                from.iter()
                    .all(|a| to.iter().any(|b| a.0.abs_diff(b.0) <= 1 && a.1.abs_diff(b.1) <= 1))
            };
            assert!(is_near(&steps, &chaos) && is_near(&chaos, &steps), "{preset} from {start}");
        }
    }
}

#[test]
fn every_point_of_the_game_is_counted_once() {
    let rows = Home::new().numbers("fern points=300001 --size 40x40");
    assert_eq!(rows.concat().iter().sum::<f64>() as u64, 300_001);
}

#[test]
fn the_presets_have_their_known_dimensions_and_contractions() {
    let home = Home::new();
    for (preset, copies, parts) in [
        ("cantor", 2, 3.0),
        ("koch", 4, 3.0),
        ("sierpinski", 3, 2.0),
        ("carpet", 8, 3.0),
        ("vicsek", 5, 3.0),
        ("dragon", 2, 2f64.sqrt()),
    ] {
        let facts = &home.json(&format!("info {preset} step=3"))["facts"];
        assert_abs_diff_eq!(
            facts["similarity_dimension"].as_f64().unwrap(),
            f64::from(copies).log(parts),
            epsilon = 1e-9
        );
        assert_abs_diff_eq!(facts["contraction"].as_f64().unwrap(), 1.0 / parts, epsilon = 1e-12);
        assert_eq!(facts["pieces"], copies * copies * copies);
    }
    let fern = &home.json("info fern")["facts"];
    assert_abs_diff_eq!(
        fern["contraction"].as_f64().unwrap(),
        0.85f64.hypot(0.04),
        epsilon = 1e-12
    );
    assert!(fern.get("similarity_dimension").is_none());
    assert_eq!(
        home.json("info sierpinski")["facts"]["fixed_points"],
        serde_json::json!([[0.0, 0.0], [1.0, 0.0], [0.5, 1.0]])
    );
}

#[test]
fn paths_run_from_the_origin_to_time_one_with_variance_one() {
    let home = Home::new();
    for scene in [
        "fbm hurst=0.99",
        "fbm hurst=0.2 method=cholesky",
        "brownian method=walk",
        "fbm method=white",
    ] {
        let rows = home.numbers(&format!("{scene} samples=10 paths=4000"));
        assert!(home.read("numbers.csv").starts_with("t,x1,x2,"));
        assert!(rows.len() == 11 && rows[0].iter().all(|&cell| cell == 0.0), "{scene}");
        assert_abs_diff_eq!(rows[10][0], 1.0);
        assert_abs_diff_eq!(
            rows[10][1..].iter().map(|x| x * x).sum::<f64>() / 4000.0,
            1.0,
            epsilon = 0.07
        );
    }
    assert_eq!(home.numbers("fbm method=cholesky samples=2048").len(), 2049);
    assert!(home.read("numbers.csv").starts_with("t,x\n"));
}

#[test]
fn a_seed_gives_the_same_numbers_on_any_number_of_threads_and_another_seed_others() {
    let home = Home::new();
    for scene in [
        "fern points=900000 --size 30x30",
        "fbm samples=40000 paths=2",
        "fbm method=cholesky samples=100 paths=5",
    ] {
        let one = home.numbers(&format!("{scene} --threads 1"));
        assert_eq!(one, home.numbers(&format!("{scene} --threads 3")), "{scene}");
        assert_ne!(one, home.numbers(&format!("{scene} seed=99")), "{scene}");
    }
}

#[test]
fn a_circle_is_round_and_black_in_a_picture() {
    let scene = selfsame::Scene::open("julia")
        .unwrap()
        .with("c", "0,0")
        .unwrap()
        .with("radius", "2")
        .unwrap();
    let image = scene.render(121, 81).unwrap();
    for (at, pixel) in image.rgb().chunks(3).enumerate() {
        let distance = ((at % 121) as f64 - 60.0).hypot((at / 121) as f64 - 40.0) - 81.0 / 4.0;
        assert!(distance.abs() < 0.6 || (pixel == [0, 0, 0]) == (distance < 0.0), "{at}");
    }
}

#[test]
fn every_random_scene_is_the_same_on_one_thread_and_on_three() {
    let home = Home::new();
    let methods = [
        "fbm method=midpoint",
        "fbm method=fourier",
        "fbm method=cuts",
        "brownian method=walk",
        "landscape method=midpoint",
        "landscape method=fourier",
        "landscape method=cuts",
    ];
    for scene in methods.into_iter().chain([
        "noise",
        "music",
        "coastline",
        "landscape",
        "craters",
        "planet",
        "clouds",
        "random-tree",
        "fern-3d",
    ]) {
        let [one, three] = [1, 3].map(|threads| {
            home.output(&format!(
                "render {scene} --size 70x50 --threads {threads} -o a.csv --force"
            ));
            home.read("a.csv")
        });
        assert!(one == three, "{scene}");
    }
}

#[test]
fn a_landscape_has_a_height_of_its_own_for_each_pixel() {
    let rows = Home::new().numbers("landscape hurst=0.25 sea=0.9 power=3 --size 300x130");
    let variogram = |lag: usize| {
        rows.iter()
            .flat_map(|row| row.windows(lag + 1).take(290))
            .map(|run| (run[lag] - run[0]).powi(2))
            .sum::<f64>()
    };
    assert_eq!((rows[0].len(), rows.len()), (300, 130));
    assert!(((variogram(8) / variogram(1)).log2() / 6.0 - 0.25).abs() < 0.04);
}
