/*
 * The TeX commands that a comment's maths may use, since they only draw. Left out on purpose are all that
 * make a link, a style, a class or an id (\href, \color, \class, \tag, \label), define or load something
 * (\def, \require), take a length that could cover the page (\hspace, \rule), or typeset twice (\pmb).
 */

const LETTERS = `
  alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu
  xi omicron pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega digamma
  Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega
  varGamma varDelta varTheta varLambda varXi varPi varSigma varUpsilon varPhi varPsi varOmega
  aleph beth gimel ell hbar hslash imath jmath wp Re Im partial nabla infty eth mho C N Q R Z`;

const SYMBOLS = `
  forall exists nexists neg lnot emptyset varnothing top bot angle measuredangle triangle square Box
  blacksquare Diamond lozenge prime degree surd flat natural sharp clubsuit diamondsuit heartsuit
  spadesuit checkmark complement therefore because colon dots dotsb dotsc dotsi dotsm ldots cdots
  vdots ddots bigstar S TeX LaTeX`;

const OPERATORS = `
  pm mp times div cdot cdotp ast star circ bullet diamond dagger ddagger oplus ominus otimes oslash
  odot boxplus boxtimes cap cup sqcap sqcup uplus amalg vee wedge lor land setminus smallsetminus
  backslash wr ltimes rtimes intercal triangleleft triangleright bigtriangleup bigtriangledown
  sum prod coprod int iint iiint oint bigcap bigcup bigsqcup biguplus bigvee bigwedge bigoplus
  bigotimes bigodot limits nolimits mod bmod pmod`;

const RELATIONS = `
  lt gt le ge leq geq leqq geqq leqslant geqslant nless ngtr nleq ngeq lneq gneq ll gg lll ggg
  lesssim gtrsim ne neq not equiv sim nsim simeq approx approxeq cong ncong asymp doteq triangleq
  coloneqq eqqcolon propto prec succ preceq succeq in ni notin subset supset subseteq supseteq
  subsetneq supsetneq nsubseteq nsupseteq sqsubset sqsupset sqsubseteq sqsupseteq trianglelefteq
  trianglerighteq mid nmid parallel nparallel perp models vdash dashv vDash Vdash nvdash bowtie
  smile frown`;

const ARROWS = `
  to gets mapsto longmapsto iff implies impliedby leadsto
  leftarrow rightarrow leftrightarrow Leftarrow Rightarrow Leftrightarrow
  longleftarrow longrightarrow longleftrightarrow Longleftarrow Longrightarrow Longleftrightarrow
  nleftarrow nrightarrow nLeftarrow nRightarrow uparrow downarrow updownarrow Uparrow Downarrow
  nearrow nwarrow searrow swarrow hookleftarrow hookrightarrow twoheadrightarrow rightarrowtail
  rightsquigarrow rightharpoonup leftharpoonup rightleftharpoons rightleftarrows leftrightarrows
  rightrightarrows upharpoonright xleftarrow xrightarrow`;

const FUNCTIONS = `
  sin cos tan cot sec csc arcsin arccos arctan sinh cosh tanh coth exp log ln lg lim liminf limsup
  varinjlim varprojlim min max inf sup arg argmax argmin deg det dim gcd hom ker Pr
  operatorname`;

const BRACKETS = `
  left middle right big Big bigg Bigg bigl Bigl biggl Biggl bigr Bigr biggr Biggr bigm Bigm
  langle rangle lfloor rfloor lceil rceil lbrace rbrace lbrack rbrack llbracket rrbracket
  vert Vert lvert rvert lVert rVert bra ket braket`;

const STRUCTURES = `
  frac dfrac tfrac cfrac binom dbinom tbinom over atop choose sqrt substack stackrel overset underset
  hat widehat check tilde widetilde acute grave breve bar vec dot ddot dddot mathring
  overline underline overbrace underbrace overleftarrow overrightarrow overleftrightarrow boxed hline
  mathop mathbin mathrel mathord nonumber notag quad qquad enspace thinspace space phantom vphantom`;

const FONTS = `
  mathbb mathbf mathcal mathfrak mathit mathrm mathscr mathsf mathtt boldsymbol bm Bbb rm bf it cal
  text textbf textit textrm textsf texttt textnormal mbox
  displaystyle textstyle scriptstyle scriptscriptstyle small large Large`;

export const DRAWING_COMMANDS = new Set(
  [LETTERS, SYMBOLS, OPERATORS, RELATIONS, ARROWS, FUNCTIONS, BRACKETS, STRUCTURES, FONTS].flatMap(
    (names) => names.trim().split(/\s+/),
  ),
);
