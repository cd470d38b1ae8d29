//! What a reader assumed, and what it doubts.

use std::fmt;

use super::code::{CODES, Code};

/// Writes an option's name, such as `skip_lines`, and its value in a front end's own way.
pub(crate) type Spelling<'a> = &'a dyn Fn(&str, Option<&str>) -> String;

/// The option that does for an input what the named one does for a reader, if there is any.
pub(crate) type Renaming<'a> = &'a dyn Fn(&str) -> Option<&'static str>;

/// How the library itself writes an option: as its method of `ReadOptions` is named.
pub(crate) fn plain_spelling(name: &str, value: Option<&str>) -> String {
    value.map_or_else(|| format!("`{name}`"), |value| format!("`{name}` = {value}"))
}

/// A way out, as a sentence in which each option stands between backticks: "pass `input table`".
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Remedy(String);

impl Remedy {
    /// One that is the whole message.
    pub(crate) fn alone(sentence: String) -> Self {
        Self(sentence)
    }

    pub(crate) fn add(&mut self, sentence: impl fmt::Display) {
        self.0 += &format!("; {sentence}");
    }

    /// Gives each option the name that `name_here` has for it. A sentence goes if one has none,
    /// unless it is about another command.
    pub(crate) fn adapt(&mut self, name_here: Renaming<'_>) {
        let adapt = |sentence: &str| {
            let part = |(at, part): (usize, &str)| match part.split(' ').next() {
                Some(name) if at % 2 == 1 && !sentence.starts_with("the command") => {
                    Some(part.replacen(name, name_here(name)?, 1))
                }
                _ => Some(part.to_owned()),
            };
            let parts: Option<Vec<_>> = sentence.split('`').enumerate().map(part).collect();
            Some(format!("; {}", parts?.join("`")))
        };
        let mut sentences = self.0.split("; ");
        self.0 = sentences
            .next()
            .into_iter()
            .map(Into::into)
            .chain(sentences.filter_map(adapt))
            .collect();
    }

    /// The text that follows a cause, which is empty if there is no remedy.
    pub(crate) fn worded(&self, spell: Spelling<'_>) -> String {
        let word = |(at, part): (usize, &str)| match (at % 2, part.split_once(' ')) {
            (0, _) => part.to_owned(),
            (_, Some((name, value))) => spell(name, Some(value)),
            (_, None) => spell(part, None),
        };
        self.0.split('`').enumerate().map(word).collect()
    }
}

/// Something that the user should know about how the input was read or paired.
///
/// A *note* states a safe assumption. A *warning* is a close call: the answer may be to another
/// question than the user's, and the text names the option that settles it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Notice {
    code: Code,
    is_warning: bool,
    text: String,
    remedy: Remedy,
}

impl Notice {
    /// What it is about, such as `header` or `one-way`. Unlike the text, this never changes.
    pub fn code(&self) -> &'static str {
        CODES[self.code as usize]
    }

    /// Whether it is a warning, and not a note.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }

    /// The message, with each option in it written by `spell` from its name and value.
    ///
    /// A command line would turn `("skip_lines", Some("3"))` into `--skip-lines 3`.
    pub fn worded(&self, spell: impl Fn(&str, Option<&str>) -> String) -> String {
        format!("{}{}", self.text, self.remedy.worded(&spell))
    }

    /// "warning" or "note".
    pub(crate) fn level(&self) -> &'static str {
        if self.is_warning { "warning" } else { "note" }
    }

    pub(crate) fn adapt(&mut self, name_here: Renaming<'_>) {
        self.remedy.adapt(name_here);
    }

    pub(super) fn parts(&self) -> (&str, &Remedy) {
        (&self.text, &self.remedy)
    }

    /// Adds a way out. See [`Remedy`].
    pub(crate) fn advise(&mut self, sentence: impl fmt::Display) {
        self.remedy.add(sentence);
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(plain_spelling))
    }
}

/// The notices of one reading, in order.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Notices(pub(crate) Vec<Notice>);

impl Notices {
    pub(crate) fn note(&mut self, code: Code, text: impl Into<String>) -> &mut Notice {
        self.add(code, false, text)
    }

    pub(crate) fn warn(&mut self, code: Code, text: impl Into<String>) -> &mut Notice {
        self.add(code, true, text)
    }

    /// Warns that an option was given which changes nothing in this `case`.
    pub(crate) fn no_effect(&mut self, option: &str, case: &str) {
        let sentence = format!("`{option}` has no effect {case}");
        self.warn(Code::NoEffect, "").remedy = Remedy::alone(sentence);
    }

    pub(crate) fn add(
        &mut self,
        code: Code,
        is_warning: bool,
        text: impl Into<String>,
    ) -> &mut Notice {
        let at = self.0.len();
        self.0.push(Notice { code, is_warning, text: text.into(), remedy: Remedy::default() });
        &mut self.0[at]
    }

    pub(crate) fn adapt(&mut self, name_here: Renaming<'_>) {
        self.0.iter_mut().for_each(|it| it.remedy.adapt(name_here));
    }

    /// Each with the name of its file or table in front.
    pub(crate) fn about(mut self, subject: &str) -> Self {
        self.0.iter_mut().for_each(|it| it.text = format!("{subject}: {}", it.text));
        self
    }

    /// All as notes.
    pub(crate) fn softened(mut self) -> Self {
        self.0.iter_mut().for_each(|it| it.is_warning = false);
        self
    }

    /// Keeps the first of any that are alike.
    pub(crate) fn dedup(&mut self) {
        for notice in std::mem::take(&mut self.0) {
            if !self.0.contains(&notice) {
                self.0.push(notice);
            }
        }
    }

    pub(crate) fn append(&mut self, later: Self) {
        self.0.extend(later.0);
    }
}
