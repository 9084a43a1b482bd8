//! OpenStreetMap's XML, as the website, JOSM, Overpass and osmium write it.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::messages::Info;
use super::spool::{Member, Object, Spool};
use crate::import::error::{ImportError, quoted};
use crate::import::geometry::checked_point;
use crate::import::osm::element::Kind;
use crate::import::text::Text;
use crate::network::Point;

/// The largest relation that OpenStreetMap allows takes 3 MB. With this, a block stays within its format's limit.
const MAX_OBJECT_BYTES: usize = 24 << 20;
const MAX_DEPTH: usize = 8;
/// Editors number their new objects from -1 down in every file, so each file's get a range of their own.
const NEW_IDS_PER_FILE: i64 = 1 << 40;

/// Gives the same objects as a PBF file. `earlier_files` is how many extracts come before this one.
pub fn convert(text: Text, earlier_files: usize) -> Result<File, ImportError> {
    let path = text.path.clone();
    let no_room = |cause| {
        let problem =
            format!("it cannot be converted in the temporary folder ({cause}); set TMPDIR to one with room");
        ImportError::in_file(&path, problem)
    };
    let mut spool = Spool::new().map_err(no_room)?;
    let mut document =
        Document { new_id_shift: earlier_files as i64 * NEW_IDS_PER_FILE, ..Document::default() };
    let (mut reader, mut buffer) = (Reader::from_reader(text.take(0)), Vec::new());
    reader.config_mut().expand_empty_elements = true;
    loop {
        buffer.clear();
        reader.get_mut().set_limit(MAX_OBJECT_BYTES as u64);
        let line = reader.get_mut().get_ref().line();
        let error = |problem: String| ImportError::at_line(&path, line, problem);
        let event = reader.read_event_into(&mut buffer);
        let bytes = MAX_OBJECT_BYTES - reader.get_mut().limit() as usize;
        document.count(bytes).map_err(error)?;
        match event.map_err(|cause| from_text(&cause).unwrap_or_else(|| error(malformed(cause))))? {
            Event::Start(element) => document.open(&element).map_err(error)?,
            Event::End(_) => document.close().map_or(Ok(()), |object| spool.add(object)).map_err(no_room)?,
            Event::Text(remark) if remark.trim_start().starts_with("runtime error") => {
                return Err(error(format!(
                    "Overpass did not finish ({}); ask it again for less",
                    quoted(remark.trim())
                )));
            }
            Event::Eof if document.depth > 0 || !document.has_root => {
                return Err(error("the XML is cut off; export or download it again".into()));
            }
            Event::Eof => return spool.finish().map_err(no_room),
            _ => {}
        }
    }
}

/// A fault of the file's compression or encoding, which the parser only passes on.
fn from_text(cause: &quick_xml::Error) -> Option<ImportError> {
    let quick_xml::Error::Io(cause) = cause else { return None };
    cause.get_ref()?.downcast_ref().cloned()
}

fn malformed(cause: impl ToString) -> String {
    format!("the XML is cut off or not valid ({}); export or download it again", quoted(&cause.to_string()))
}

#[derive(Default)]
struct Document {
    new_id_shift: i64,
    depth: usize,
    has_root: bool,
    /// The node, way or relation that is open.
    object: Option<Object>,
}

impl Document {
    fn count(&mut self, bytes: usize) -> Result<(), String> {
        let total = self.object.as_mut().map_or(bytes, |object| {
            object.xml_bytes += bytes;
            object.xml_bytes
        });
        if total < MAX_OBJECT_BYTES {
            return Ok(());
        }
        Err(format!(
            "the element is longer than the limit of {} MiB; export it again",
            MAX_OBJECT_BYTES >> 20
        ))
    }

    fn open(&mut self, element: &BytesStart) -> Result<(), String> {
        self.depth += 1;
        let (name, attributes) = (element.name().0, Attributes::of(element, self.new_id_shift)?);
        match (self.depth, name, &mut self.object) {
            (1, "osm", _) => self.has_root = true,
            (1, "osmChange", _) => {
                return Err(
                    "this is a file of changes; apply it to an extract with `osmium apply-changes`".into()
                );
            }
            (1, ..) => {
                return Err(format!("this XML is {}, not OpenStreetMap's; pass an .osm file", quoted(name)));
            }
            (2, "error", _) => {
                return Err("the server stopped with an error here; export a smaller area".into());
            }
            (2, ..) => self.object = kind_named(name).map(|kind| attributes.object(kind)).transpose()?,
            (3, "tag", Some(object)) => {
                object.tags.push((attributes.required("k")?.into(), attributes.required("v")?.into()));
            }
            (3, "nd", Some(object)) => object.nodes.push((attributes.id("ref")?, attributes.point()?)),
            (3, "member", Some(object)) => {
                let kind =
                    kind_named(attributes.required("type")?).ok_or_else(|| attributes.wrong("type"))?;
                let role = attributes.get("role").unwrap_or_default().to_owned();
                object.members.push(Member { kind, id: attributes.id("ref")?, role });
            }
            (MAX_DEPTH.., ..) => return Err(malformed("elements are nested too deeply")),
            _ => {}
        }
        Ok(())
    }

    /// The object that has ended, if one has.
    fn close(&mut self) -> Option<Object> {
        self.depth = self.depth.saturating_sub(1);
        let mut object = self.object.take_if(|_| self.depth == 1)?;
        // Overpass lists a node again without its tags if a way has it, and often gives no versions.
        if object.info.version == 0 && !object.tags.is_empty() {
            object.info.version = 1;
        }
        Some(object)
    }
}

fn kind_named(name: &str) -> Option<Kind> {
    match name {
        "node" => Some(Kind::Nodes),
        "way" => Some(Kind::Ways),
        "relation" => Some(Kind::Relations),
        _ => None,
    }
}

struct Attributes<'a> {
    all: Vec<(&'a str, Cow<'a, str>)>,
    new_id_shift: i64,
}

impl<'a> Attributes<'a> {
    fn of(element: &'a BytesStart, new_id_shift: i64) -> Result<Self, String> {
        let mut all = Vec::new();
        // The check for repeated names takes quadratic time.
        for attribute in element.attributes().with_checks(false) {
            let attribute = attribute.map_err(malformed)?;
            all.push((
                attribute.key.0,
                attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?,
            ));
        }
        Ok(Self { all, new_id_shift })
    }

    fn object(&self, kind: Kind) -> Result<Object, String> {
        let is_deleted = self.get("action") == Some("delete") || self.get("visible") == Some("false");
        // What JOSM has changed and not yet uploaded is newer than the version that it names.
        let version =
            self.number::<i32>("version")?.unwrap_or(0).saturating_add(self.get("action").is_some().into());
        let point = self.point()?;
        if kind == Kind::Nodes && point.is_none() && !is_deleted {
            return Err("the node has no lat and lon; export it with its coordinates".into());
        }
        Ok(Object {
            kind,
            id: self.id("id")?,
            info: Info { version, visible: is_deleted.then_some(false) },
            point,
            tags: Vec::new(),
            nodes: Vec::new(),
            members: Vec::new(),
            xml_bytes: self.all.iter().map(|(name, value)| name.len() + value.len()).sum(),
        })
    }

    fn id(&self, name: &str) -> Result<i64, String> {
        let id: i64 = self.required(name)?.trim().parse().map_err(|_| self.wrong(name))?;
        Ok(if id < 0 { id.saturating_sub(self.new_id_shift) } else { id })
    }

    fn point(&self) -> Result<Option<Point>, String> {
        self.number("lat")?.zip(self.number("lon")?).map(|(lat, lon)| checked_point(lat, lon)).transpose()
    }

    fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, String> {
        self.get(name).map(|text| text.trim().parse().map_err(|_| self.wrong(name))).transpose()
    }

    fn required(&self, name: &str) -> Result<&str, String> {
        self.get(name).ok_or_else(|| format!("the element has no {name}; export the file again"))
    }

    fn get(&self, name: &str) -> Option<&str> {
        self.all.iter().find(|(own, _)| *own == name).map(|(_, value)| &**value)
    }

    fn wrong(&self, name: &str) -> String {
        format!("{} is no valid {name}; correct it", quoted(self.get(name).unwrap_or_default()))
    }
}
