package site

import (
	"net/http"
	"strings"

	"github.com/tracemix/tmix/cmd/tmix/internal/view"
)

func (s *Site) receipt(w http.ResponseWriter, r *http.Request) {
	visit := s.visit()
	latest := s.latest.Load()
	typed := strings.TrimSpace(r.URL.Query().Get("code"))
	fate := latest.receipts.Find(typed)

	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Content-Type", htmlType)
	if typed != "" && !view.IsReceipt(typed) {
		w.WriteHeader(http.StatusBadRequest)
	}
	_ = latest.view.WriteReceipt(w, visit, typed, fate) // it fails only if the visitor has gone
}
