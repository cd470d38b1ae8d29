//! The inputs that only whole jobs read. A form feed divides the bytes into files.

use metric_matching::data::Notice;
use metric_matching::exact::Progress;
use metric_matching::job::{self, Command, Forbidden, FrontEnd, Input, Request};

use crate::{stored, use_this_thread};

/// Two sets with a column of masses, or with two lists of them.
pub fn masses(data: &[u8]) {
    const SETS: [&[u8]; 2] = [b"id,x\na,0\nb,1\nc,5\n", b"id,x\nd,2\ne,3\n"];
    let (files, more) = (halves(data), [("normalize", "true"), ("amount", "1"), ("power", "2")]);
    let option = more.get(data.len() % 5).copied();
    if data.len().is_multiple_of(2) {
        transport(SETS, &files, option.as_slice());
    } else {
        transport(files, &[], &[&[("mass", "2")], option.as_slice()].concat());
    }
}

/// Two pictures or histograms.
pub fn grids(data: &[u8]) {
    transport(halves(data), &[], &[("input", "grid"), ("normalize", "true")]);
}

/// A history of who sat with whom, against an input whose ids it may well name.
pub fn blocks(data: &[u8]) {
    const TEAM: &[u8] = b"name,x\nAnn,0\nBob,1\nCy,5\nDee,7\nEd,8\nFay,9\n";
    let mut request = request(Command::Solve, TEAM, &[("size", "3")]);
    request.forbid.push(Forbidden::File(Input::Bytes(data.to_vec())));
    run_and_verify(request, &[TEAM]);
}

fn halves(data: &[u8]) -> [&[u8]; 2] {
    let at = data.iter().position(|&byte| byte == b'\x0c');
    at.map_or([data; 2], |at| [&data[..at], &data[at + 1..]])
}

fn transport(sets: [&[u8]; 2], lists: &[&[u8]], options: &[(&str, &str)]) {
    let mut request = request(Command::Transport, sets[0], options);
    request.other = Some(Input::Bytes(sets[1].to_vec()));
    request.masses = lists.iter().map(|it| Input::Bytes(it.to_vec())).collect();
    run_and_verify(request, &sets);
}

fn request(command: Command, input: &[u8], options: &[(&str, &str)]) -> Request {
    use_this_thread();
    let mut request = Request::new(command, Input::Bytes(input.to_vec()));
    options.iter().for_each(|(key, value)| request.set(key, value.as_ref()).unwrap());
    request
}

/// Whatever is solved must have a certificate that holds.
fn run_and_verify(mut job: Request, inputs: &[&[u8]]) {
    let proof = stored("proof", b"");
    job.set("certificate", proof.as_os_str()).unwrap();
    if job::run(job, &Silent).is_ok() {
        let mut check = request(Command::Verify, inputs[0], &[]);
        check.other = inputs.get(1).map(|it| Input::Bytes(it.to_vec()));
        check.proof = Some(Input::Path(proof));
        job::run(check, &Silent).unwrap();
    }
}

struct Silent;

impl FrontEnd for Silent {
    fn spell(&self, name: &str, _: Option<&str>) -> String {
        name.into()
    }

    fn say(&self, _: &str) {}

    fn tell(&self, _: &Notice, _: &str) {}

    fn advance(&self, _: &Progress) {}
}
