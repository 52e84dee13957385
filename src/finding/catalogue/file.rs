//! Codes for a file as a whole, whatever its format.

use super::RESTORE;

codes! {
    TRUNCATED = "truncated", Damage {
        summary: "The file is shorter than it says it is",
        explanation: "The end of the file is missing. A copy, download or save was interrupted, or the disk was full.",
        help: "Copy or download the file again, or restore it from version control.",
    }
    ZEROED_REGION = "zeroed-region", Damage {
        summary: "Part of the file was overwritten with zeros",
        explanation: "A run of zeros stands where there should be data. A crash or power loss during a save, a \
            failing disk and an unfinished cloud sync all leave such holes.",
        help: RESTORE,
    }
    BYTES_LOST = "bytes-lost", Damage {
        summary: "Bytes are missing from the middle of the file",
        explanation: "The data goes on after the damage, but earlier than it should. A transfer dropped bytes, or a \
            text editor or merge tool rewrote the file.",
        help: RESTORE,
    }
    BYTES_INSERTED = "bytes-inserted", Damage {
        summary: "Bytes were inserted into the file",
        explanation: "The data goes on after the damage, but later than it should. A transfer repeated bytes, or a \
            text editor or merge tool rewrote the file.",
        help: RESTORE,
    }
    TRAILING_DATA = "trailing-data", Damage {
        summary: "There is data after the end of the board",
        explanation: "The board is whole, but bytes other than zero padding follow it. Two files were joined, a \
            download was resumed at the wrong place, or a shorter file was written over a longer one.",
        help: RESTORE,
    }
    LINE_ENDINGS = "line-endings", Damage {
        summary: "Line endings were converted, as if the file were text",
        explanation: "Git (core.autocrlf, or a `text` attribute) or an FTP transfer in ASCII mode changed bytes that \
            looked like line ends. The board's own bytes of that value cannot be told from the changed ones, so \
            converting back is not safe.",
        help: "Mark boards as binary in .gitattributes (`brdcheck git-setup` does), then commit an intact copy.",
    }
    TEXT_ENCODING = "text-encoding", Damage {
        summary: "The board was saved as text",
        explanation: "A program read the board as text and wrote it as UTF-8 or UTF-16, which changes its bytes. \
            Windows PowerShell does that with `>`, as in `git show HEAD:board.brd > old.brd`, and so do text editors \
            and some upload scripts.",
        help: "Copy the board again as binary. An old revision needs no copy: `brdcheck diff` takes REV:PATH.",
    }
    EMPTY_FILE = "empty-file", Unsupported {
        summary: "The file is empty",
        explanation: "The file has no bytes. A save, copy or download failed before it wrote anything.",
        help: RESTORE,
    }
    LFS_POINTER = "lfs-pointer", Unsupported {
        summary: "The file is a Git LFS pointer, not the board",
        explanation: "The board is kept in Git LFS, and this checkout has only the small text file that stands for it.",
        help: "Run `git lfs install` and `git lfs pull`. In GitHub Actions, give actions/checkout `lfs: true`.",
    }
    WEB_PAGE = "web-page", Unsupported {
        summary: "The file is a saved web page",
        explanation: "A browser or script saved the page that shows the board, or a login or error page, under the \
            board's name.",
        help: "Download the file itself: use the page's \"Raw\" or \"Download\" link.",
    }
    ARCHIVE = "archive", Unsupported {
        summary: "The file is a compressed archive",
        explanation: "The file is a zip or another archive under a board's name. The board may be inside.",
        help: "Unpack the archive and check the board in it.",
    }
    MERGE_CONFLICT = "merge-conflict", Unsupported {
        summary: "The file holds merge-conflict markers",
        explanation: "Git merged two revisions of the board, or of its LFS pointer, as text. Boards cannot be merged.",
        help: "Take one side whole with `git checkout --ours` or `--theirs`, and redo the other side's edits in the \
            CAD tool. `brdcheck git-setup` marks boards as binary.",
    }
    OTHER_FORMAT = "other-format", Foreign {
        summary: "The file belongs to another tool, or is not a layout",
        explanation: "Eagle, old KiCad, boardview programs and others also name their files .brd, and schematics and \
            constraint exports lie beside boards. brdcheck reads Allegro and Altium layouts only.",
        help: "Leave this file out. In a folder, such files are skipped.",
    }
    UNKNOWN_FORMAT = "unknown-format", Unsupported {
        summary: "The file is not a board of any known format",
        explanation: "The first bytes match no format that brdcheck knows. The file is something else, is encrypted, \
            or has lost its start.",
        help: "If the CAD tool opens this file, please report it. Otherwise restore it, or exclude it.",
    }
    UNSUPPORTED_VERSION = "unsupported-version", Unsupported {
        summary: "The board's format version is not supported",
        explanation: "The file is a board, but too old, too new, or written on a big-endian machine. It was not \
            checked, and may well be intact.",
        help: "Save an old board again with a current release of the CAD tool. For a new one, update brdcheck.",
    }
    LIMIT_EXCEEDED = "limit-exceeded", Unsupported {
        summary: "The file is past one of brdcheck's limits",
        explanation: "The file is far larger than any known board, so it was refused rather than checked.",
        help: "If this is a real board, please report it.",
    }
    UNREADABLE = "unreadable", Unreadable {
        summary: "The file could not be read",
        explanation: "The operating system refused to open or read the file.",
        help: "Check the path and its permissions.",
    }
}
