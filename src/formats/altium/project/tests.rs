use super::*;
use crate::board::{Component, PartField, Value, Variation};

fn read(text: &str) -> Result<Project, String> {
    Project::read(text.as_bytes(), &ReadOptions::default()).map_err(|error| error.to_string())
}

/// What a variant with these lines replaces of a resistor R1 of 1k, which has the parameters `Value` and `Power`.
fn replaced(value: &str, lines: &str) -> Vec<String> {
    let properties = [("Value", value), ("Power", "1W")].map(|(name, text)| (name.into(), Value::Text(text.into())));
    let (refdes, value, device, footprint) = ("R1".into(), "1k".into(), "RES".into(), "0402".into());
    let properties = properties.into_iter().collect();
    let part = Component { refdes, value, device, footprint, properties, ..Component::default() };
    let mut board = Board { components: vec![part], ..Board::default() };
    read(&format!("[Design]\n[ProjectVariant1]\nDescription=A\n{lines}")).unwrap().apply(&mut board);
    let field = |(field, text): (&PartField, &Name)| format!("{}: {text}", field.label());
    match board.variants[0].parts.get(&0) {
        Some(Variation::Fitted(fields)) => fields.iter().map(field).collect(),
        Some(Variation::NotFitted) => vec!["left off".to_owned()],
        None => Vec::new(),
    }
}

fn parameters(list: &[(&str, &str)]) -> String {
    let lines = |(&(name, value), number)| {
        format!("ParamVariation{number}=ParameterName={name}|VariantValue={value}\nParamDesignator{number}=R1\n")
    };
    list.iter().zip(1..).map(lines).collect()
}

#[test]
fn a_varied_parameter_replaces_the_field_that_it_stands_for() {
    let list = [("Comment", "2k|x"), ("Tolerance", "1%"), ("Colour", "=Power"), ("", "x")];
    assert_eq!(replaced("", &parameters(&list)), ["value: 2k|x", "tolerance: 1%", "Colour: =Power"]);
    assert_eq!(replaced("", &parameters(&[("Manufacturer Part Number", "X1")])), ["part number: X1"]);
    assert_eq!(replaced("", &parameters(&[("Comment", "1k")])), [""; 0]);
    assert_eq!(replaced("", &parameters(&[("Comment", "=power")])), ["value: 1W"]);
    assert_eq!(replaced("", &parameters(&[("Comment", "=Power"), ("Power", "2W")])), ["value: 2W", "Power: 2W"]);
    assert_eq!(replaced("1k", &parameters(&[("Value", "2k")])), ["value: 2k", "Value: 2k"]);
    assert_eq!(replaced("3k", &parameters(&[("Value", "2k")])), ["Value: 2k"]);
}

#[test]
fn the_kind_of_a_variation_says_which_of_its_fields_count() {
    let varied = |fields: &str| replaced("", &format!("Variation1=Designator=R1|{fields}"));
    let alternate = "AlternatePart=BIG|AltLibLink_Footprint=1206";
    assert_eq!(varied(&format!("Kind=0|{alternate}")), [""; 0]);
    assert_eq!(varied(&format!("Kind=1|{alternate}")), ["left off"]);
    assert_eq!(varied(&format!("Kind=2|{alternate}")), ["footprint: 1206", "device: BIG"]);
    assert_eq!(varied("Kind=2|AlternatePart=BIG|AltLibLink_DesignItemID=ITEM"), ["device: ITEM"]);
    assert_eq!(varied("Kind=2|AlternatePart=res"), [""; 0]);
}

#[test]
fn a_parameter_is_the_project_s_or_a_variant_s() {
    let text = "; a\n[Design]\n# b\n[Parameters]\nName=C\n[parameter1]\nName=A\nValue=1\n\
        [ProjectVariant2]\nDescription=V\n[Parameter2_1]\nName=B\nValue=2";
    let project = read(text).unwrap();
    let one = |name: &str, value: &str| Parameters::from([(name.to_lowercase(), (name.into(), value.into()))]);
    assert_eq!([&project.parameters, &project.variants[0].parameters], [&one("A", "1"), &one("B", "2")]);
    assert!(project.matters_to(&Board::default()) && !Project::default().matters_to(&Board::default()));
}

#[test]
fn an_error_names_its_line() {
    let variant = "[ProjectVariant1]\nDescription=A\n";
    for (rest, error) in [
        ("=1\nA=1".to_owned(), "line 2: expected `[Section]` or `Key=value`"),
        ("A=1\n\n[ProjectVariant1]".to_owned(), "line 4: the variant has no Description"),
        (format!("{variant}Variation1=Designator=R1|Kind=3"), "line 2: the variation of `R1` has no Kind"),
        (
            format!("{variant}VariationCount=2\nVariation1=Kind=0"),
            "line 2: VariationCount is 2, but the section has only 1",
        ),
        (variant.repeat(1001), "line 2002: there are more than 1000 variants"),
    ] {
        assert_eq!(read(&format!("[Design]\n{rest}")), Err(error.to_owned()));
    }
    for count in [0, 1] {
        let project = read(&format!("[Design]\n{variant}VariationCount={count}\nVariation1=Kind=0")).unwrap();
        assert_eq!(project.variants[0].parts.len(), 1);
    }
}

#[test]
fn even_a_damaged_project_names_its_documents() {
    assert_eq!(documents(b"?\ndocumentpath = a\\b.PcbDoc\nPath=c", &ReadOptions::default()), ["a/b.PcbDoc"]);
}

#[test]
fn only_an_altium_board_can_have_a_project() {
    let can = |(tool, kind): (&str, DesignKind)| {
        let mut board = Board::default();
        (board.source.tool, board.source.kind) = (tool.into(), kind);
        can_have_one(&board)
    };
    let sources = [("Altium", DesignKind::Board), ("Allegro", DesignKind::Board), ("Altium", DesignKind::Symbol)];
    assert_eq!(sources.map(can), [true, false, false]);
}
