package cbs

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"unicode"
)

// warnings holds a model-written warning in each of many languages.
var warnings = []string{
	"Flash flood warning until 9:30 PM. Move to higher ground now! See www.example.org/alerts or call 112.",
	"Hochwasser in Köln: Brücke gesperrt. Schließen Sie Fenster und Türen, und bleiben Sie im Gebäude.",
	"Alerte à la tempête. Restez à l'abri, évitez les déplacements et écoutez la radio.",
	"¡Atención! Incendio forestal en la montaña. Evacúe la zona según las instrucciones.",
	"Viktigt meddelande: gå inomhus och stäng dörrar, fönster och ventilation.",
	"Vaaratiedote: alueella on myrkyllistä savua. Pysy sisällä ja sulje ilmanvaihto.",
	"Uwaga! Dziś w nocy burze z gradem i silny wiatr. Znajdź bezpieczne schronienie.",
	"Dikkat! Şiddetli yağış bekleniyor. Güvenli bir yere geçin ve dışarı çıkmayın.",
	"Cảnh báo lũ quét. Hãy di chuyển đến nơi cao hơn ngay lập tức.",
	"Tahadhari ya mafuriko. Nenda mahali pa juu sasa hivi.",
	"ΠPOΣOXH ΠYPKAΓIA ΣTHN ΠEPIOXH ΣAΣ. AΠOMAKPYNΘEITE TΩPA.",
	"Προσοχή, δασική πυρκαγιά στην περιοχή σας. Απομακρυνθείτε τώρα.",
	"Повітряна тривога! Негайно прямуйте до найближчого укриття.",
	"Внимание! Ожидается сильный ветер до 25 м/с. Оставайтесь дома.",
	"Ուշադրություն, երկրաշարժի վտանգ։ Մնացեք բաց տարածքում։",
	"ყურადღება, მოსალოდნელია წყალდიდობა. დატოვეთ ტერიტორია.",
	"⚠️ ירי רקטות וטילים ⚠️ היכנסו למרחב המוגן 🚨",
	"تحذير من السيول. يرجى الابتعاد عن الأودية والتوجه إلى مكان مرتفع.",
	"هشدار زلزله. لطفاً از ساختمان\u200cها فاصله بگیرید.",
	"चक्रवात की चेतावनी। कृपया तुरंत सुरक्षित स्थान पर जाएँ।",
	"ঘূর্ণিঝড়ের সতর্কতা। এখনই নিরাপদ আশ্রয়ে যান।",
	"வெள்ள எச்சரிக்கை. உடனே பாதுகாப்பான இடத்திற்கு செல்லவும்.",
	"แจ้งเตือนน้ำท่วมฉับพลัน โปรดอพยพไปยังที่สูงทันที",
	"የጎርፍ ማስጠንቀቂያ። አሁኑኑ ወደ ከፍታ ቦታ ይሂዱ።",
	"緊急地震速報。強い揺れに備えてください。落ち着いて、身の安全を確保してください。",
	"地震速報 請就近避難，趴下、掩護、穩住。氣象署 02-23491181",
	"台风红色预警，请市民留在室内并远离门窗，沿海地区人员立即撤离。",
	"[행정안전부] 오늘 14시 호우경보, 하천 주변 접근을 피하고 안전한 곳으로 대피하세요.",
}

// swapped returns CB data with each pair of octets the other way round.
func swapped(data []byte) []byte {
	data = bytes.Clone(data)
	for page := range slices.Chunk(data[1:], pageStride) {
		for pair := range slices.Chunk(page[:pageOctets], 2) {
			slices.Reverse(pair)
		}
	}
	return data
}

// runOn packs a text as one run, and then cuts it into pages.
func runOn(text string) (data []byte) {
	var septets []byte
	for _, r := range text {
		septets = append(septets, septetsOf(r)...)
	}
	for page := range slices.Chunk(packSeptets(septets), pageOctets) {
		data = appendPage(data, onePage(page, 0)[1:pageStride], len(page))
	}
	return data
}

func TestRightTextIsNeverMended(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	piece := func(from int) string {
		runes := []rune(warnings[from])
		start := random.IntN(len(runes))
		return string(runes[start : start+1+random.IntN(len(runes)-start)])
	}
	for range 4000 {
		language := random.IntN(len(warnings))
		text := piece(language)
		for random.IntN(2) == 0 { // more of the same, or of another language
			text += piece([]int{language, random.IntN(len(warnings))}[random.IntN(2)])
		}
		schemes := []byte{0x0F, 0x10, 0x11, 0x48}
		if strings.ContainsFunc(text, func(r rune) bool { return unicode.In(r, unicode.Hebrew, unicode.Arabic, unicode.Cyrillic) }) {
			schemes = append(schemes, 0x21)
		}
		for _, dcs := range schemes {
			data, err := EncodeTextAs(dcs, text, "xx")
			if got := DecodeText(dcs, data); err == nil && (got.Body != text || got.Defects != nil && strings.TrimSpace(text) != "") {
				t.Fatalf("%q under 0x%02X was read as %+v", text, dcs, got)
			}
		}
	}
}

func TestWrongCodingIsMendedInEveryScript(t *testing.T) {
	for _, text := range warnings {
		text += " " + text
		asUCS2, asUTF8 := encoded(t, 0x48, text), encoded(t, 0x44, text)
		wrong := map[byte][][]byte{0x0F: {asUCS2, swapped(asUCS2), asUTF8}, 0x44: {asUCS2, swapped(asUCS2)}, 0x48: {swapped(asUCS2), asUTF8}}
		if packed, err := EncodeTextAs(0x0F, text, ""); err == nil {
			wrong[0x0F], wrong[0x44], wrong[0x48] = append(wrong[0x0F], runOn(text)), append(wrong[0x44], packed), append(wrong[0x48], packed, runOn(text))
		}
		for dcs, all := range wrong {
			for i, data := range all {
				got := DecodeText(dcs, data)
				if got.Body != text || !slices.Equal(codes(got.Defects), []string{CodingMismatch}) || !strings.Contains(got.Defects[0].Detail, "a phone shows") {
					t.Errorf("%.12q, form %d under 0x%02X, was read as %+v", text, i, dcs, got)
				}
			}
		}
	}
}

func TestOctetsThatAreNoTextAreReported(t *testing.T) {
	noise := make([]byte, pageOctets)
	_, _ = rand.NewChaCha8([32]byte{1}).Read(noise)
	data := onePage(noise, pageOctets)
	for _, dcs := range []byte{0x0F, 0x48} {
		if got := DecodeText(dcs, appendPage(bytes.Clone(data), noise, pageOctets)); !slices.Contains(codes(got.Defects), CodingMismatch) {
			t.Errorf("0x%02X: %+v", dcs, got)
		}
	}
}

func BenchmarkDecodeText(b *testing.B) {
	data, _ := EncodeTextAs(0x0F, strings.Repeat(warnings[0], 3), "")
	for b.Loop() {
		DecodeText(0x0F, data)
	}
}
