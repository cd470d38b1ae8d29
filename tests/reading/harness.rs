//! Reads, solves, and checks that the certificate finds its way back to the same reading.

use metric_matching::data::{Dataset, InputError, Notice, ReadOptions};
use metric_matching::{Matcher, io};
use tempfile::TempDir;

#[derive(Debug)]
pub struct Reading {
    #[expect(dead_code, reason = "a failure shows it")]
    pub input: String,
    pub rows: usize,
    pub weight: f64,
    pub ids: Vec<String>,
    pub notes: String,
    pub warnings: String,
}

pub fn plain() -> ReadOptions {
    ReadOptions::new()
}

pub fn try_read(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Result<Reading, InputError> {
    let folder = TempDir::new().unwrap();
    let [input, proof] = ["input.csv", "proof"].map(|name| folder.path().join(name));
    std::fs::write(&input, &bytes).unwrap();
    let dataset = io::read(&input, options)?;
    let pairing = dataset.solve(&Matcher::new().certify(true))?;
    pairing.write_certificate(std::fs::File::create(&proof).unwrap()).unwrap();
    let shown = String::from_utf8_lossy(bytes.as_ref()).into_owned();
    let verdict =
        io::verify(&input, &proof, &plain()).unwrap_or_else(|error| panic!("{error}: {shown}"));
    assert!(verdict.is_optimal());
    let is_changed = |it: &Notice| it.code() == "reading-changed";
    assert!(!verdict.dataset().notices().iter().any(is_changed), "{shown}");
    Ok(Reading { input: shown, ..Reading::of(&dataset) })
}

#[track_caller]
pub fn read_with(bytes: impl AsRef<[u8]>, options: &ReadOptions) -> Reading {
    try_read(&bytes, options)
        .unwrap_or_else(|error| panic!("{error}: {}", String::from_utf8_lossy(bytes.as_ref())))
}

#[track_caller]
pub fn read(bytes: impl AsRef<[u8]>) -> Reading {
    read_with(bytes, &plain())
}

#[track_caller]
pub fn assert_refused(bytes: impl AsRef<[u8]>, options: &ReadOptions, words: &str) {
    let message = try_read(bytes, options).unwrap_err().to_string();
    assert!(message.contains(words), "no {words:?} in {message:?}");
}

impl Reading {
    pub fn of(dataset: &Dataset) -> Self {
        let texts = |is_warning| {
            let notices = dataset.notices().iter().filter(|it| it.is_warning() == is_warning);
            notices.map(Notice::to_string).collect::<Vec<_>>().join("\n")
        };
        Self {
            input: dataset.to_string(),
            rows: dataset.len(),
            weight: dataset.solve(&Matcher::new()).unwrap().matching().unwrap().weight(),
            ids: (0..dataset.len()).filter_map(|row| dataset.id(row)).map(Into::into).collect(),
            notes: texts(false),
            warnings: texts(true),
        }
    }

    pub fn is(&self, rows: usize, weight: f64) -> bool {
        self.rows == rows && (self.weight - weight).abs() <= 1e-7 * weight.abs()
    }

    #[track_caller]
    pub fn has(self, rows: usize, weight: f64) -> Self {
        assert!(self.is(rows, weight), "not {rows} rows and {weight}: {self:#?}");
        self
    }

    /// [`has`](Self::has), with no warning.
    #[track_caller]
    pub fn clearly_has(self, rows: usize, weight: f64) -> Self {
        assert!(self.warnings.is_empty(), "{self:#?}");
        self.has(rows, weight)
    }

    #[track_caller]
    pub fn warns(self, words: &str) -> Self {
        assert!(self.warnings.contains(words), "no warning of {words:?}: {self:#?}");
        self
    }

    #[track_caller]
    pub fn notes(self, words: &str) -> Self {
        assert!(self.notes.contains(words), "no note of {words:?}: {self:#?}");
        self
    }

    #[track_caller]
    pub fn names(self, ids: &str) -> Self {
        assert_eq!(self.ids.join(","), ids, "{self:#?}");
        self
    }
}
