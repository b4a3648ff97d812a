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
    let outcomes = explore::<Lines>(script, &BTreeMap::new())?.outcomes;
    Ok(outcomes.iter().map(|outcome| outcome.machine.0.join(" ")).collect::<Vec<_>>().join(" | "))
}

fn check(cases: &[(&str, &str)]) {
    for (script, expected) in cases {
        assert_eq!(followed(script).as_deref(), Ok(*expected), "{script}");
    }
}

/// Each must be refused with its line, the cause and the advice.
fn check_refused(cases: &[(&str, &str)]) {
    for (script, cause) in cases {
        let message = followed(&format!("\n{script}")).expect_err(script).to_string();
        let has_advice = message.contains("paste what `tc qdisc show` prints");
        assert!(message.starts_with("line 2: ") && message.contains(cause) && has_advice, "{script}: {message}");
    }
}

#[test]
fn words_and_parameters() {
    check(&[
        (r#"a='x  y'; out $a "$a" '$a' a\ b """#, "x,y,x  y,$a,a b,"),
        ("out {1..3} 1@{2..0} a#b {a} # c", "1,2,3,1@2,1@1,1@0,a#b,{a}"),
        (r#"e=; out ${u:-5} ${e:-6} ${e:-"7 8"} ${e:-7 8} "${e:-}" "\$\a\"""#, r#"5,6,7 8,7,8,,$\a""#),
        (r#"a=(1 "2 3"); a+=(4); out "${a[@]}" ${#a[@]} ${a[2]} "${a[*]}" ${a[3]}"#, "1,2 3,4,3,4,1 2 3 4"),
        (r#"a=([0]="1" [1]="0 2"); i=0; a+=x; out "${a[i + 1]}" $a"#, "0 2,1x"),
        ("ab=1; out $a\\\nb \\\n 2\\\n3", "1,23"),
        ("a=1; export a=2 b=$a; a=3 out $a $b", "2,1"),
        ("out 99999999999>x", "99999999999"),
    ]);
}

#[test]
fn arithmetic_and_programs() {
    check(&[
        (
            "out $((-7 / 2)) $((-7 % 2)) $((010 + 0x10)) $((1 + 2 * 3 << 1 | 1)) $((~1 & 7 ^ 3)) $((2 < 1 == 0))",
            "-3,-1,24,15,5,1",
        ),
        ("i=1; ((i += 2)); ((j = i * 2)); s='i + j'; out $((j++)) $((--i)) $((s * 2)) $((5--3))", "6,2,18,8"),
        (r"out $(expr 10 + \( 2 - 5 \) \* 2) `expr 7 / 2`", "4,3"),
        ("out $(echo '1001 * 12.5 / 100' | bc) $(bc <<< 'scale=0; -7/2 - 1')", "125,-4"),
        ("out $(printf %02x 10) $(printf '1@%d ' 0 1) $(printf '%03d%%%s' -5 a)", "0a,1@0,1@1,-05%a"),
        ("out $(seq 3) $(seq 5 -2 1) $(seq 2 1) $(echo -n a; echo b)", "1,2,3,5,3,1,ab"),
    ]);
}

#[test]
fn functions_conditions_and_loops() {
    check(&[
        ("x=1; f() { local x=$1; shift; g \"$@\"; }; g() { out $x $# $1; }; f 2 3 4; out $x", "2,2,3 1"),
        ("f() { [ $1 -le 1 ] && { echo 1; return; }; echo $(($1 * $(f $(($1 - 1))))); }; out $(f 5)", "120"),
        ("x=1; (x=2; exit); echo | x=3; f() { out $x; }; trap f EXIT; trap - EXIT; f", "1"),
        ("for ((i = 0; i < 9; i++)); do ((i % 2)) && continue; [[ $i -gt 4 ]] && break; out $i; done", "0 2 4"),
        ("i=0; until [ $i = 2 ]; do for j in a b; do out $i$j; i=$((i + 1)); break; done; done", "0a 1a"),
        ("case eth10 in eth1) out 1;; (x|eth10) out 2;; *) out 4; esac; case a in '*') ;; *) out 5;; esac", "2 5"),
        ("if [ ! -z '' ]; then out 1; elif [[ a == a || a == b && ! ( -z '' ) ]]; then out 2; else out 3; fi", "2"),
        ("x=1; ( ((x++)) ); ( case a in a) out $x;; esac ); (( (x) )) && out 2", "1 2"),
        ("for ((i = 0; i < 2; i++)); do false; done || out 1; while :; do false || break; done && out 2", "1 2"),
        ("e=; [ $e != 1 ] || out 1; [ '' -ne 1 ] || out 2; ! true || out 3", "1 2 3"),
        ("function f\n{\nout 1\n}\ntime f; false; out $?; exit 0; out never", "1 1"),
    ]);
}

#[test]
fn input_and_files() {
    check(&[
        ("while read -r a b; do out $b $a; done <<END\n1 2\n3 4\nEND", "2,1 4,3"),
        ("a=1; out $(cat <<-END\n\t$a \"b\"\n\tEND\n); cat <<'END' > f; out $(cat f)\n$a\nEND", "1,\"b\" $a"),
        ("echo a=1 > f; echo b >&2; out $(cat ./f) $(< f)", "a=1,a=1"),
        ("f() { return 1; }; false; x=$(f) || out 1; expr 1 - 1 >/dev/null || out 2", "1 2"),
        ("f() { while a=$1 && shift; do out $a; done; }; set -e; f 1 2", "1 2"),
        ("set the gates; out $2; getopts a o || out 1", "gates 1"),
    ]);
}

#[test]
fn an_unsupported_expansion_is_harmless_until_it_is_used() {
    let expansions = [
        "{a,b}",
        "{10..0..5}",
        "{08..10}",
        "${f-7}",
        "${f:+9}",
        "${f##*/}",
        "${f%.*}",
        "${f/./-}",
        "${f:2:3}",
        "${#f}",
        "${f^^}",
        "${a[-1]}",
        "${!a[@]}",
        "${!f}",
        "${a[@]/#/S }",
        "$((2 ** 10))",
        "$((2#11))",
        "$((1 < 2 ? 3 : 4))",
        "$((0 && Z))",
        "$((a[1]))",
        "$((1 / 0))",
        "$((1 + 0x7fffffffffffffff))",
        "$(expr 010 + 1)",
        "$(echo 'scale=3; 1/3' | bc)",
        "$(bc <<< 2^10)",
        "$(echo 'obase=16; 255' | bc)",
        "$(echo 1000/6 | bc -l)",
        "$(bc <<< '0.8 >= .75')",
        "$(printf %.0f 1.5)",
        "$(printf %#x 255)",
        "$(seq -s: 0 2)",
        "$(seq -w 9 10)",
    ];
    for expansion in expansions {
        let start = "f=a/b.c.d; a=(1 2)";
        check(&[(&format!("{start}; logger {expansion}; out 1"), "1")]);
        for user in ["out @", "@", "for i in @; do :; done", "g() { :; }; g @", "b=(@)", "[ @ = 1 ] && out 1"] {
            check_refused(&[(&format!("{start}; {}", user.replace('@', expansion)), "is not followed")]);
        }
    }
}

#[test]
fn an_unsupported_condition_is_asked_about() {
    check_refused(&[
        ("case eth10 in eth?) out 1;; esac", "eth10 = eth?"),
        ("[[ ab == a* ]] && out 1", "ab = a*"),
        (r#"a=(x y); case x in "${a[@]}") out 1;; esac"#, "x = x y"),
        ("false; for ((i = 0; i < 1; i++)); do [ $? = 0 ] && out 1; done", "before the body"),
        ("[[ ab =~ ^(a|b).$ ]] && out 1", "ab =~ ^(a|b).$"),
        ("[ a = b -o ! -z '' ] || out 1", "test a = b -o"),
        ("out 1; [[ ab == @(a|b) ]] || exit 1; out 2", "ab = @(a|b)"),
    ]);
    check(&[("[[ 5 =~ ^[0-9]+$ ]] || exit 1; out 1", "1")]);
    let given = [("ab = a*".to_owned(), "yes".to_owned())].into();
    assert_eq!(explore::<Lines>("[[ ab == a* ]] && out 1", &given).unwrap().outcomes[0].machine.0, ["1"]);
}

#[test]
fn an_unsupported_command_is_refused() {
    check_refused(&[
        (r"out $'\n'", "$'"),
        ("eval out 1", "eval"),
        ("let i+=2", "let"),
        ("set -- 4 5", "set"),
        ("unset a", "unset"),
        ("alias a=out", "alias"),
        ("mapfile a <<< 1", "mapfile"),
        ("printf -v m %02x 10", "printf -v"),
        ("declare -A s", "declare -A"),
        ("declare -i n=2*3", "declare -i"),
        ("export a={1..3}", "brace expansion"),
        ("a[5]=6", "one element"),
        ("a=([1]=2)", "subscripts"),
        ("out ${v:=8}", "default"),
        ("out $[1 + 1]", "$[…]"),
        ("out $((1 + i++))", "assignment"),
        ("IFS=:", "IFS"),
        ("IFS=, read -r a b <<< '1 2'", "IFS"),
        ("read -r a b <<< '1 2 3'", "read"),
        ("read -r -d '' s <<< 1", "read"),
        ("read -ra a <<< 1", "read"),
        ("read a < <(seq 1)", "process substitution"),
        ("f() { :; }; x=4 f", "x=… before f"),
        ("f() { while getopts w:v o; do :; done; }; f -w 5", "getopts"),
        ("for i in 1; do continue 2; done", "continue 2"),
        ("for i in 1; do (break); done", "subshell"),
        ("case a in a) out 1;& b) out 2;; esac", "falls through"),
        ("select a in 1; do :; done", "select"),
        ("[[ $? = 0 || $? = 2 ]]", "$?"),
        ("echo a=1 > f; . ./f", ". ./f"),
        ("sh -c 'out 1'", "sh"),
        ("out (1)", "syntax"),
    ]);
}

#[test]
fn a_file_that_may_have_changed_is_unknown() {
    for change in ["echo 2 >> f", "echo 2 | tee -a f", "sed -i s/1/2/ f", "[ $A ] && echo 2 > f"] {
        check(&[(&format!("echo 1 > f; {change}; a=$(cat f); out $a"), "?a")]);
    }
}

#[test]
fn an_unknown_keeps_its_cause() {
    check(&[
        ("t=$(date); out $((X + 1)) $(echo $X/2 | bc) $t $2 $(printf %x $Y)", "?X,?X,?t,?2,?Y"),
        ("main() { shift; out $1; }; main \"$@\"", "?2"),
        ("a=($(ls)); n=0; for f in $L; do n=$((n + 1)); k=5; done; out ${#a[@]} ${a[3]} $n $k", "?a,?a,?L,5"),
        ("read n; out $n; IFS=, read -r a b < f; out $b", "?n ?b"),
    ]);
}

#[test]
fn an_open_condition_splits_the_script_only_where_it_matters() {
    check(&[
        ("if [ $A = 1 ]; then x=1; y=2; else x=1; y=3; fi; out $x", "1"),
        ("if [ $A = 1 ]; then x=1; else x=2; fi; [ $A != 1 ] || y=3; [ $x = 2 ] && y=4; out $x $y", "1,3 | 2,4"),
        ("a=(1 2); [ $A = 1 ] && a+=(3); a+=(4); a=5; out ${a[1]} ${a[2]}", "2,3 | 2,4"),
        ("[ -f x ] || exit 1; ip link set a up && out 1", "1"),
        ("f() { [ $A = 1 ] || return 1; }; if f; then out 1; else out 2; fi", "1 | 2"),
        ("s=5; while [ $# -gt 0 ]; do s=$2; shift 2; done; while getopts s: o; do s=$OPTARG; done; out $s", "5"),
    ]);
}

#[test]
fn work_beyond_the_limits_is_refused_on_a_stack_of_1_mb() {
    let cases = [
        ("i=0; while true; do i=$((i + 1)); done".to_owned(), "steps"),
        ("f() { f; }; f".into(), "recursion"),
        ("f() { local a=($(f)); }; f".into(), "recursion"),
        (
            "f() { if [ $A$1 ]; then for i in $L; do while [ $B ]; do f x$1 > a; done; done; fi; }; f".into(),
            "recursion",
        ),
        (format!("out $(({}1))", "(".repeat(500) + &")".repeat(500)), "recursion"),
        ("x=$(if ".repeat(500), "nested"),
        ("a=a; out $((a))".into(), "recursion"),
        ("a=xx; for i in {1..99}; do a=$a$a; done".into(), "1 MiB"),
        ("out {1..999}{1..999}{1..999}".into(), "not followed"),
        ("out {1..999999999}".into(), "words"),
        ("out {1..99999999999999999999}".into(), "not followed"),
        ("out $(seq 1000000000)".into(), "words"),
        ("b=$(bc<< <0 x); c=$(echo t-\n cl)".into(), "syntax"),
        ("b=$(cat <<END)".into(), "here-document"),
        (format!("out {}1{}", "${a[".repeat(99), "]}".repeat(99)), "nested"),
        (format!("{}out{}", "( ".repeat(5000), " )".repeat(5000)), "nested"),
        (format!("out {}", "$(".repeat(50_000)), "limit"),
        ((0..20).map(|number| format!("[ $A{number} ] && out 1\n")).collect(), "too many open branches"),
    ];
    let check_all = || {
        for (script, cause) in cases {
            let message = followed(&script).unwrap_err().to_string();
            assert!(message.contains(cause), "{script:.60}: {message}");
        }
    };
    #[allow(clippy::disallowed_types, reason = "the limits must fit a small stack")]
    std::thread::Builder::new().stack_size(1_000_000).spawn(check_all).unwrap().join().unwrap();
}
