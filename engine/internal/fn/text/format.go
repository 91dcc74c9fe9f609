package text

import (
	"bytes"
	"math"
	"strconv"
	"strings"

	"github.com/sketchsql/sketchsql/engine/internal/fn"
	"github.com/sketchsql/sketchsql/engine/internal/types"
	"github.com/sketchsql/sketchsql/internal/column"
)

func init() {
	define(function{names: "format", takes: "ai?t", takesNull: true, kernel: bindFormat, result: func(c *call) types.Type {
		const doubleDigits = 309
		whole, _ := c.args[0].Type.Digits()
		if !c.args[0].Type.IsExact() {
			whole = doubleDigits
		}
		return c.literal(int64(whole + whole/2 + types.MaxScale + 3))
	}})
}

// style is how some locales write a number.
type style struct {
	point, thousands string
	// group is the digits of each group after the first, which has three.
	group   int
	locales string
}

// styleOf returns that of en_US, and false, for a locale that MySQL does not know.
func styleOf(locale string) (style, bool) {
	styles := [...]style{
		{".", ",", 3, "ar_AE ar_BH ar_DZ ar_EG ar_IN ar_IQ ar_JO ar_KW ar_LB ar_LY ar_MA ar_OM ar_QA ar_SD ar_SY ar_TN ar_YE en_AU en_CA " +
			"en_GB en_NZ en_PH en_US en_ZA en_ZW es_DO es_GT es_HN es_MX es_NI es_PA es_PE es_PR es_SV es_US gu_IN he_IL hi_IN ja_JP " +
			"ko_KR ms_MY th_TH ur_PK zh_CN zh_HK zh_TW"},
		{",", ".", 3, "be_BY da_DK de_BE de_DE de_LU es_AR es_BO es_CL es_CO es_EC es_ES es_PY es_UY es_VE fo_FO hu_HU id_ID is_IS lt_LT " +
			"mn_MN nb_NO no_NO ro_RO ru_UA sq_AL tr_TR uk_UA vi_VN"},
		{",", "", 3, "ca_ES de_AT el_GR eu_ES fr_BE fr_CA fr_CH fr_FR fr_LU gl_ES hr_HR it_IT nl_BE nl_NL pl_PL pt_BR pt_PT sl_SI"},
		{",", " ", 3, "bg_BG cs_CZ es_CR et_EE fi_FI lv_LV mk_MK ru_RU sk_SK sv_FI sv_SE"},
		{".", ",", 2, "en_IN ta_IN te_IN"},
		{".", "'", 3, "de_CH"},
		{",", "'", 3, "it_CH rm_CH"},
		{".", "", 3, "ar_SA sr_RS"},
	}
	for _, s := range styles {
		for name := range strings.SplitSeq(s.locales, " ") {
			if strings.EqualFold(name, locale) {
				return s, true
			}
		}
	}
	return styles[0], false
}

func bindFormat(c *call) (func(*fn.Env) fn.Kernel, error) {
	if t := c.args[0].Type; t.IsExact() {
		c.params[0] = t.AsNumber()
	} else {
		c.params[0] = types.Double
	}
	return func(env *fn.Env) fn.Kernel {
		var plain []byte
		locale := "en_US"
		s, known := styleOf(locale)
		return c.each(env, func(r *row) error {
			if r.isNull(0) || r.isNull(1) {
				return r.giveNull()
			}
			if len(r.vectors) == 3 {
				name := []byte("NULL")
				if !r.isNull(2) {
					name = r.text(2)
				}
				if string(name) != locale {
					locale = string(name)
					if s, known = styleOf(locale); !known {
						env.Warn(1649, "Unknown locale: '%.64s'", locale)
					}
				}
			}
			places := int(min(max(r.int(1), 0), types.MaxScale))
			plain = appendRounded(plain[:0], r.vectors[0].Value(r.i), places)
			return r.giveBuilt(s.append(r.buf[:0], plain, places))
		})
	}, nil
}

// appendRounded prints v with at most the given digits after the point.
func appendRounded(dst []byte, v column.Value, places int) []byte {
	if v.Type.Kind == column.Float {
		f, unit := v.Float, math.Pow10(places)
		if !math.IsInf(f*unit, 0) {
			f = math.RoundToEven(f*unit) / unit
		}
		out := strconv.AppendFloat(dst, f, 'f', -1, 64)
		if _, fraction, _ := bytes.Cut(out, []byte(".")); len(fraction) <= places {
			return out
		}
		return strconv.AppendFloat(dst, f, 'f', places, 64)
	}
	t := types.Of(v.Type)
	if by := places - int(t.Scale); by < 0 && t.Form() == column.WideForm {
		t.Scale, v.Wide = uint8(places), types.ShiftBig(v.Wide, by, types.HalfAway)
	} else if by < 0 {
		t.Scale = uint8(places)
		v.Int, _ = types.Shift(v.Int, by, types.HalfAway) // fewer digits always fit
	}
	return t.AppendValue(dst, v)
}

func (s style) append(dst, plain []byte, places int) []byte {
	whole, fraction, _ := bytes.Cut(plain, []byte("."))
	for i, c := range whole {
		if dst = append(dst, c); c != '-' {
			if rest := len(whole) - 1 - i; rest >= 3 && (rest-3)%s.group == 0 {
				dst = append(dst, s.thousands...)
			}
		}
	}
	if places == 0 {
		return dst
	}
	return appendRepeated(append(append(dst, s.point...), fraction...), []byte("0"), places-len(fraction))
}
