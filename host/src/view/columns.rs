use unicode_width::UnicodeWidthStr;

/// Rows of cells as lines, with the columns aligned.
pub fn columns(rows: &[Vec<String>]) -> String {
    let count = rows.iter().map(Vec::len).max().unwrap_or(0);
    let width =
        |at| rows.iter().filter_map(|row| row.get(at)).map(|cell: &String| cell.width()).max();
    let widths: Vec<usize> = (0..count).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let padded = row
            .iter()
            .zip(&widths)
            .map(|(cell, width)| cell.clone() + &" ".repeat(width - cell.width() + 2));
        padded.collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Blocks of lines next to each other.
pub fn side_by_side(blocks: &[String]) -> String {
    let height = blocks.iter().map(|block| block.lines().count()).max().unwrap_or(0);
    let row = |at| {
        blocks.iter().map(|block| block.lines().nth(at).unwrap_or_default().to_owned()).collect()
    };
    columns(&(0..height).map(row).collect::<Vec<_>>())
}
