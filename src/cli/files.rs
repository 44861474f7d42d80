//! Reads files within a limit, and replaces them whole or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use super::console::Failure;

/// What messages call `path`, which is standard input if it is `-`, and its bytes. It reads no more
/// than it takes to tell that there are over `most`, so endless input ends.
pub(super) fn read(path: &Path, most: usize) -> Result<(String, Vec<u8>), String> {
    let mut bytes = Vec::new();
    let mut read = |reader: &mut dyn Read| reader.take(most as u64 + 1).read_to_end(&mut bytes);
    let (name, result) = if path == Path::new("-") {
        ("<stdin>".to_owned(), read(&mut io::stdin().lock()))
    } else {
        let result = File::open(path).and_then(|mut file| read(&mut file));
        (path.display().to_string(), result)
    };
    result.map_err(|error| match error.kind() {
        ErrorKind::NotFound => format!("can't read `{name}`: there is no such file"),
        _ if path.is_dir() => format!("can't read `{name}`: it is a folder, not a file"),
        _ => format!("can't read `{name}`: {error}"),
    })?;
    Ok((name, bytes))
}

/// The file that `-o` names, or `None` for standard output. It may not be the `input`.
pub(super) fn destination<'a>(
    output: Option<&'a Path>,
    input: &Path,
) -> Result<Option<&'a Path>, Failure> {
    let output = output.filter(|it| *it != Path::new("-"));
    match (output.map(fs::canonicalize), fs::canonicalize(input)) {
        (Some(Ok(output)), Ok(input)) if output == input => Err(Failure::WrongCall(format!(
            "`-o` would overwrite the input `{}`; choose another name",
            input.display()
        ))),
        _ => {
            // A minute's work must not be lost to a slip in a path.
            let slip = output.filter(|it| it.is_dir() || !folder_of(it).is_dir());
            slip.map_or(Ok(output), |path| {
                let cause = if path.is_dir() {
                    "it is a folder"
                } else {
                    "there is no such folder"
                };
                Err(Failure::WrongCall(format!(
                    "can't write `{}`: {cause}",
                    path.display()
                )))
            })
        }
    }
}

/// Gives `path` these contents. If that fails, a file that was there is as it was.
pub(super) fn replace(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    let write = || {
        // A link stays a link, and a device or a pipe can't be replaced.
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let old = fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|it| !it.is_file()) {
            return fs::write(path, contents);
        }
        if old.as_ref().is_some_and(|it| it.permissions().readonly()) {
            return Err(io::Error::other("it is read-only"));
        }

        // Made as any new file is, so that it gets the usual permissions.
        let mut draft =
            tempfile::Builder::new().make_in(folder_of(&target), |it| File::create_new(it))?;
        if let Some(old) = old {
            draft.as_file().set_permissions(old.permissions())?;
        }
        draft.write_all(contents)?;
        draft.as_file().sync_all()?;
        draft.persist(&target)?;
        Ok(())
    };
    write()
        .map_err(|error| Failure::WrongCall(format!("can't write `{}`: {error}", path.display())))
}

fn folder_of(path: &Path) -> &Path {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    folder.unwrap_or(Path::new("."))
}
