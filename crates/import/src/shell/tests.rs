//! Scripts whose only program is `out`. What each must give is what bash gives.

use super::*;

#[derive(Clone, Default, PartialEq)]
struct Lines(Vec<String>);

impl Machine for Lines {
    fn knows(command: &[Word]) -> bool {
        command[0].text == "out"
    }

    /// An unknown shows as the name of what is missing.
    fn execute(&mut self, command: &[Word]) -> Result<bool, Error> {
        let shown =
            |word: &Word| word.missing.as_ref().map_or(word.text.clone(), |missing| format!("?{}", missing.name));
        self.0.push(command[1..].iter().map(shown).collect::<Vec<_>>().join(","));
        Ok(false)
    }

    fn size(&self) -> usize {
        self.0.len()
    }
}

/// Arguments are parted by commas, commands by spaces, and ways through the script by bars.
fn followed(script: &str) -> Result<String, Error> {
    let outcomes = with_deep_stack(|| Ok(explore::<Lines>(script, &BTreeMap::new())?.outcomes))?;
    Ok(outcomes.iter().map(|outcome| outcome.machine.0.join(" ")).collect::<Vec<_>>().join(" | "))
}

fn check(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(followed(script).as_deref(), Ok(*expected), "{script}");
    }
}

#[test]
fn words_and_parameters() {
    check(&[
        (r#"a='x  y'; out $a "$a" '$a' a\ b """#, "x,y,x  y,$a,a b,"),
        ("out {1..3} {a,b}{0,1} {10..0..5} {08..10}", "1,2,3,a0,a1,b0,b1,10,5,0,08,09,10"),
        ("e=; out ${u:-5} ${e:-6} ${e-7}x ${v:=8} $v ${v:+9}", "5,6,x,8,8,9"),
        (
            "f=a/b.c.d; out ${f##*/} ${f%.*} ${f%%.*} ${f/./-} ${f//./} ${f:2:3} ${#f} ${f^^}",
            "b.c.d,a/b.c,a/b,a/b-c.d,a/bcd,b.c,7,A/B.C.D",
        ),
        (
            r#"a=(1 "2 3"); a+=(4); a[5]=6; out "${a[@]}" ${#a[@]} ${a[-1]} "${a[*]}" ${!a[@]}"#,
            "1,2 3,4,6,4,6,1 2 3 4 6,0,1,2,5",
        ),
        ("declare -A s=([hi]=7); k=hi; n=k; out ${s[$k]} $((s[hi] + 1)) ${!n}", "7,8,hi"),
        ("IFS=:; a=1:2; out $a", "1,2"),
    ]);
}

#[test]
fn sums_and_programs() {
    check(&[
        (
            "out $((-7 / 2)) $((-7 % 2)) $((2 ** 10)) $((010 + 0x10 + 2#11)) $((1 < 2 ? 3 : 4)) $[1 + 1]",
            "-3,-1,1024,27,3,2",
        ),
        ("i=1; let i+=2 j=i*2; ((j++)); s='i + j'; declare -i n=2*3; n+=1; out $i $j $((s * 2)) $n", "3,7,20,7"),
        (r"out $(expr 010 + \( 2 - 5 \) \* 2) `expr 7 / 2`", "4,3"),
        (
            "out $(echo 'scale=3; 1/3; 10/4*1.5; -1/8' | bc) $(bc <<< '7/2; 2^10; 7%4; 0.25*30/1')",
            ".333,3.750,-.125,3,1024,3,7",
        ),
        ("out $(echo 'obase=16; 255' | bc) $(printf %.0f $(echo '1000/6' | bc -l))", "FF,167"),
        ("printf -v m %02x 10; out $m $(printf '1@%d ' 0 1) $(printf '%#x %03d' 255 -5)", "0a,1@0,1@1,0xff,-05"),
        ("out $(seq 3) $(seq 5 -2 1) $(seq 2 1) $(seq -s: 0 2) $(echo -n a; echo b)", "1,2,3,5,3,1,0:1:2,ab"),
    ]);
}

#[test]
fn functions_conditions_and_loops() {
    check(&[
        ("x=1; f() { local x=$1; shift; g \"$@\"; }; g() { out $x $# $1; }; f 2 3 4; out $x", "2,2,3 1"),
        ("f() { [ $1 -le 1 ] && { echo 1; return; }; echo $(($1 * $(f $(($1 - 1))))); }; out $(f 5)", "120"),
        ("x=1; (x=2; exit); echo | x=3; f() { out $x; }; x=4 f; trap f EXIT; trap - EXIT; f", "4 1"),
        ("for ((i = 0; i < 9; i++)); do ((i % 2)) && continue; [[ $i -gt 4 ]] && break; out $i; done", "0 2 4"),
        ("i=0; until [ $i = 2 ]; do for j in a b; do out $i$j; i=$((i + 1)); continue 2; done; done", "0a 1a"),
        ("while IFS=, read -r a b; do out $b $a; done <<END\n1,2\n3,4,5\nEND", "2,1 4,5,3"),
        ("case eth10 in eth?) out 1;; e*[0-9]|x) out 2;& y) out 3;; *) out 4;; esac", "2 3"),
        ("if [ a = b -o ! -z '' ]; then out 1; elif [[ ab == a* && ab =~ ^a.$ ]]; then out 2; else out 3; fi", "2"),
        ("x=1; ( ((x++)) ); ( case a in a) out $x;; esac ); (( (x) )) && out 2", "1 2"),
        ("for ((i = 0; i < 2; i++)); do false; done || out 1; while :; do false || break; done && out 2", "1 2"),
        ("false; out $?; set -- 4 5; eval \"out \\$$#\"; exit 0; out never", "1 5"),
    ]);
}

#[test]
fn input_files_and_options() {
    check(&[
        ("read -r -d '' s <<END\n1 2\n3\nEND\nout $s; IFS=, read -ra a <<< 1,,3; out ${#a[@]}", "1,2,3 3"),
        ("echo a=1 > f; echo b=2 | tee -a f >/dev/null; . ./f; out $a $b $(cat f) $(< f)", "1,2,a=1,b=2,a=1,b=2"),
        ("f() { return 1; }; false; x=$(f) || out 1; expr 1 - 1 >/dev/null || out 2", "1 2"),
        ("f() { while getopts w:v o; do out $o $OPTARG; done; }; f -w 5 -v -w6", "w,5 v w,6"),
        ("f() { while a=$1 && shift; do out $a; done; }; f 1 2; set -e -- 3; out $1", "1 2 3"),
        (
            "a=(1 2); out ${a[@]/#/S } $(printf '7 %.0s' 1 2) $(seq -w 9 10) $(bc <<< '0.8 >= .75')",
            "S,1,S,2,7,7,09,10,1",
        ),
    ]);
}

#[test]
fn an_unknown_keeps_its_cause() {
    check(&[
        ("t=$(date); out $((X + 1)) $(echo $X/2 | bc) $t $2 $(printf %x $Y) $((0 && Z))", "?X,?X,?t,?2,?Y,0"),
        ("main() { shift; out $1; }; main \"$@\"", "?2"),
        ("a=($(ls)); n=0; for f in $L; do n=$((n + 1)); k=5; done; out ${#a[@]} ${a[3]} $n $k", "?a,?a,?L,5"),
        ("read n; out $n", "?n"),
    ]);
}

#[test]
fn an_open_condition_splits_the_script_only_where_it_matters() {
    check(&[
        ("if [ $A = 1 ]; then x=1; y=2; else x=1; y=3; fi; out $x", "1"),
        ("if [ $A = 1 ]; then x=1; else x=2; fi; [ $A != 1 ] || y=3; [ $x = 2 ] && y=4; out $x $y", "1,3 | 2,4"),
        ("a=(1 2); [ $A = 1 ] && a+=(3); a+=(4); a[0]=5; out ${a[1]} ${a[2]}", "2,3 | 2,4"),
        ("[ -f x ] || exit 1; ip link set a up && out 1", "1"),
        ("f() { [ $A = 1 ] || return 1; }; if f; then out 1; else out 2; fi", "1 | 2"),
        ("s=5; while [ $# -gt 0 ]; do s=$2; shift 2; done; while getopts s: o; do s=$OPTARG; done; out $s", "5"),
    ]);
}

#[test]
fn work_beyond_the_limits_is_refused() {
    for (script, cause) in [
        ("i=0; while true; do i=$((i + 1)); done".to_owned(), "steps"),
        ("f() { f; }; f".into(), "recursion"),
        ("a=a; out $((a))".into(), "recursion"),
        ("a=xx; for i in {1..99}; do a=$a$a; done".into(), "1 MiB"),
        ("out {1..999}{1..999}{1..999}".into(), "words"),
        ("out {1..99999999999999999999}".into(), "words"),
        ("out $(seq 1000000000)".into(), "seq"),
        ("b=$(bc<< <0 x); c=$(echo t-\n cl)".into(), "here-document"),
        ("out 99999999999>x".into(), "redirection"),
        (format!("out {}1{}", "${a[".repeat(9), "]}".repeat(9)), "nested"),
        (format!("{}out{}", "( ".repeat(5000), " )".repeat(5000)), "nested"),
        (format!("out {}", "$(".repeat(50_000)), "limit"),
        ((0..20).map(|number| format!("[ $A{number} ] && out 1\n")).collect(), "too many open branches"),
    ] {
        let message = followed(&script).unwrap_err().to_string();
        assert!(message.contains(cause), "{script:.60}: {message}");
    }
}
