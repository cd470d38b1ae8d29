//! Lists as Python, NumPy, JSON and MATLAB write them: `[[0, 1.5], [1.5, 0]]`, `[0 1.5; 1.5 0]`.

use crate::data::message::{Code, InputError, Notices, Result, quoted};
use crate::data::table::is_number;

const OPENING: [char; 3] = ['[', '(', '{'];
const CLOSING: [char; 3] = [']', ')', '}'];

/// Where the brackets start, after `name = ` and `np.array(`.
fn start(text: &str) -> Option<usize> {
    const LONGEST_PREFIX: usize = 80;
    let first = text.len() - text.trim_start().len();
    let at = first
        + text[first..].bytes().take(LONGEST_PREFIX).position(|byte| b"[({".contains(&byte))?;
    let prefix = text[first..at].trim_end();
    let (name, call) = prefix.rsplit_once('=').unwrap_or(("", prefix));
    let is_name = |it: &str| it.trim().chars().all(|c| c.is_alphanumeric() || "_.".contains(c));
    let is_call = ["array", "matrix", "tensor"].iter().any(|it| call.ends_with(it));
    let at = at + usize::from(is_call);
    (is_name(name) && is_name(call) && (is_call || call.trim().is_empty())).then_some(at)
}

struct Scanner<'t> {
    rest: &'t str,
    line: usize,
}

enum Token<'t> {
    Open,
    Close,
    /// The end of a row in MATLAB.
    Semicolon,
    Quoted(&'t str),
    Word(&'t str),
}

impl<'t> Iterator for Scanner<'t> {
    type Item = Token<'t>;

    fn next(&mut self) -> Option<Token<'t>> {
        let is_gap = |c: char| c.is_whitespace() || c == ',';
        let rest = self.rest.trim_start_matches(is_gap);
        self.line += self.rest[..self.rest.len() - rest.len()].matches('\n').count();
        let first = rest.chars().next()?;
        let closed = rest[first.len_utf8()..]
            .find([first, '\n'])
            .filter(|&end| "'\"".contains(first) && rest[1 + end..].starts_with(first));
        // NumPy 2 prints its scalars as `np.float64(1.5)`.
        let scalar =
            rest.strip_prefix("np.").and_then(|it| it.split_once('(')).filter(|it| it.0.len() < 9);
        let (token, length) =
            match (closed, scalar.and_then(|it| Some((it.0, it.1.split_once(')')?.0)))) {
                _ if OPENING.contains(&first) => (Token::Open, 1),
                _ if CLOSING.contains(&first) => (Token::Close, 1),
                _ if first == ';' => (Token::Semicolon, 1),
                (Some(end), _) => (Token::Quoted(&rest[1..=end]), end + 2),
                (None, Some((kind, value))) => {
                    (Token::Word(value.trim_matches('\'')), kind.len() + value.len() + 5)
                }
                (None, None) => {
                    let end = rest.find(|c| {
                        is_gap(c) || c == ';' || OPENING.contains(&c) || CLOSING.contains(&c)
                    });
                    (Token::Word(&rest[..end.unwrap_or(rest.len())]), end.unwrap_or(rest.len()))
                }
            };
        self.rest = &rest[length..];
        Some(token)
    }
}

/// Each innermost list is a row. One flat list is a column.
pub(super) fn rewrite(text: &str, notices: &mut Notices) -> Result<Option<String>> {
    let Some(at) = start(text) else { return Ok(None) };
    let scanner = || Scanner { rest: &text[at..], line: 1 + text[..at].matches('\n').count() };
    let depth = scanner().take_while(|it| matches!(it, Token::Open)).count();
    let is_value = |token| {
        matches!(token, Token::Quoted(_)) || matches!(token, Token::Word(it) if is_number(it))
    };
    // `[id],[x]` is a header, and `(1),5` a label.
    let mut after = scanner()
        .skip_while(|it| !matches!(it, Token::Close))
        .filter(|it| !matches!(it, Token::Semicolon))
        .skip(1);
    let is_list = depth > 1
        || after.next().is_none_or(|it| !matches!(it, Token::Word(it) if !it.contains('=')));
    if depth == 0 || !is_list || !scanner().nth(depth).is_some_and(is_value) {
        return Ok(None);
    }
    let (mut tokens, mut level, mut rows) =
        (scanner(), 0_usize, Vec::<(usize, Vec<String>)>::new());
    while let Some(token) = tokens.next() {
        let fault = |cause: String| Err(InputError::at(tokens.line, cause));
        match token {
            Token::Open if level >= depth.min(2) => {
                return fault("the brackets nest too deep for rows of numbers".into());
            }
            Token::Open => {
                level += 1;
                rows.extend((level == depth).then(|| (tokens.line, Vec::new())));
            }
            // What follows the list, such as `dtype=float32)`, says nothing of its values.
            Token::Close if level == 0 => {}
            Token::Word(word) if level == 0 && word.contains('=') => {}
            Token::Semicolon if level == depth => {
                rows.push((tokens.line + usize::from(tokens.rest.starts_with('\n')), Vec::new()))
            }
            Token::Semicolon => {}
            Token::Close => level -= 1,
            Token::Word(word) if word.starts_with(':') => {
                return fault(
                    "records with keys in brackets are not read; save them as CSV".into(),
                );
            }
            Token::Word("...") => {
                return fault(
                    "the printout leaves values out between its brackets; save the array whole"
                        .into(),
                );
            }
            Token::Word(cell) | Token::Quoted(cell) if level < depth => {
                return fault(format!("{} stands outside the brackets of a row", quoted(cell)));
            }
            Token::Word(cell) | Token::Quoted(cell) => {
                let cell = if is_number(cell) {
                    cell.into()
                } else {
                    format!("\"{}\"", cell.replace('"', "\"\""))
                };
                rows.last_mut().into_iter().for_each(|row| row.1.push(cell.clone()));
            }
        }
    }
    if level > 0 {
        return Err(InputError::at(tokens.line, "the text ends before its brackets close"));
    }
    rows.retain(|row| !row.1.is_empty());
    if let (1, [(line, cells)]) = (depth, &rows[..]) {
        rows = cells.iter().map(|cell| (*line, vec![cell.clone()])).collect();
    }
    let keeps_lines = rows.is_sorted_by(|a, b| a.0 < b.0);
    let moved = if keeps_lines { "" } else { ", and counted as one line each" };
    notices.note(Code::Layout, format!("the lists in brackets are read as rows{moved}"));
    let (mut rewritten, mut line) = (String::new(), 1);
    for (own_line, cells) in rows {
        let blanks = if keeps_lines { own_line - line } else { 0 };
        rewritten += &format!("{}{}\n", "\n".repeat(blanks), cells.join("\t"));
        line += blanks + 1;
    }
    Ok(Some(rewritten))
}
