//! A wide table as R and pandas print it: in blocks of columns, each with all the row names.

/// Puts the blocks side by side, on the lines of the first.
pub(super) fn rewrite(text: &str) -> Option<String> {
    /// Programs wrap at the width of a screen.
    const LONGEST_LINE: usize = 1000;
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let is_header = |line: &&str| line.starts_with(' ');
    let top = lines().next().filter(|line| is_header(line) && line.len() < LONGEST_LINE)?;
    let height = 1 + lines().skip(1).position(|line| is_header(&line)).filter(|&rows| rows > 1)?;
    let split = |line: &str| {
        line.split_once(' ').map_or((line.len(), line.len()), |it| (it.0.len(), it.0.len() + 1))
    };
    let mut joined: Vec<String> = Vec::new();
    for (at, line) in lines().enumerate() {
        let (line, (name, rest)) =
            (line.trim_end_matches([' ', '\\']), split(line.trim_end_matches([' ', '\\'])));
        match joined.get_mut(at % height) {
            None => joined.push(line.into()),
            Some(row) if row[..split(row).0] == line[..name] => {
                *row += &format!(" {}", &line[rest..])
            }
            Some(_) => return None,
        }
    }
    let above = "\n".repeat(text.lines().take_while(|line| *line != top).count());
    lines().count().is_multiple_of(height).then(|| above + &joined.join("\n"))
}
