package table

import "testing"

func TestNoRowIsLostToAGuess(t *testing.T) {
	checkReads(t, map[string]readCase{
		"all text":      {text: "name,vote\nann,yes\nbob,no\n", want: "name|vote¶ann|yes¶bob|no"},
		"header only":   {text: "id,vote\n", want: "id|vote"},
		"blank records": {text: "id,a,b\n1,,\n2,,\n3,x,y\n", want: "id|a|b¶1||¶2||¶3|x|y"},
		"short rows":    {text: "id,a,b\n1\n2\n3,x,y\n", want: "id|a|b¶1||¶2||¶3|x|y", note: "line 2 (and 1 more row) has fewer"},
		"odd first row": {
			text: "id,n\nnone,undervote\n2,1\n3,0\n", want: "id|n¶none|undervote¶2|1¶3|0",
			note: "line 2 is read as data, though it is unlike the rows below",
		},
		"odd row under empty header cells": {
			text: "id,booth,Council,\nTEST,none,x,y\n2,7,1,0\n3,7,0,1\n",
			want: "id|booth|Council|Council #2¶TEST|none|x|y¶2|7|1|0¶3|7|0|1", note: "line 2 is read as data",
		},
		"text under empty header cells": {
			text: "name,Council,,\nann,x,y,z\nbob,x,z,y\n",
			want: "name|Council|Council #2|Council #3¶ann|x|y|z¶bob|x|z|y", note: `is named "Council #2" (and 1 more column)`,
		},
		"blank record under empty header cells": {
			text: "id,Council,,\n1,,,\n2,x,y,z\n3,y,x,w\n4,x,w,z\n",
			want: "id|Council|Council #2|Council #3¶1|||¶2|x|y|z¶3|y|x|w¶4|x|w|z", note: "is named",
		},
		"blank first id": {text: "id,a,b\n,x,y\n2,z,w\n", want: "id|a|b¶|x|y¶2|z|w"},
		"unnamed index":  {text: ",a\n0,x\n1,y\n", want: "column 1|a¶0|x¶1|y", note: `is named "column 1"`},
		"numeric names":  {text: "id,1,2\n7,1,2\n8,2,1\n", want: "id|1|2¶7|1|2¶8|2|1"},
		"maybe no header": {
			text: "B-1,Ann\nB-2,Bob\n", want: "B-1|Ann¶B-2|Bob", note: "if it is data, give --no-header",
		},
		"maybe a title over one column": {
			text: "Results\n\nvote\nAnn\n", want: "Results¶vote¶Ann", note: "if it is a title, give --header-row",
		},
	})
}

func TestHeaders(t *testing.T) {
	checkReads(t, map[string]readCase{
		"title over text": {
			text: "Results for the north\nname,vote\nann,yes\n", want: "name|vote¶ann|yes", note: "skipped line 1 as a title",
		},
		"title, contest, candidate, party": {
			text: "Election,5.2,,\n,,Mayor,Mayor\n,,Ann,Bob\nCvr,Precinct,DEM,\n1,P1,1,0\n2,P2,0,1\n",
			want: "Cvr|Precinct|Mayor / Ann / DEM|Mayor / Bob¶1|P1|1|0¶2|P2|0|1", note: "read lines 2-4 as one header",
		},
		"merged contests": {
			text: ",Mayor,,Issue,\nid,Ann,Bob,Yes,No\n1,1,0,1,0\n",
			want: "id|Mayor / Ann|Mayor / Bob|Issue / Yes|Issue / No¶1|1|0|1|0", note: "read lines 1-2",
		},
		"id named above": {
			text: "id,Mayor,,\n,Ann,Bob,Cy\n1,1,0,0\n2,0,1,0\n",
			want: "id|Mayor / Ann|Mayor / Bob|Mayor / Cy¶1|1|0|0¶2|0|1|0", note: "read lines 1-2",
		},
		"id named twice": {
			text: "id,Mayor,Mayor\nid,Ann,Bob\n1,1,0\n", want: "id|Mayor / Ann|Mayor / Bob¶1|1|0", note: "read lines 1-2",
		},
		"repeated names": {text: "v,V,v #2,\"a\n b\"\n1,2,3,4\n", want: "v|V #3|v #2|a b¶1|2|3|4", note: `is named "V #3"`},
		"header row":     {text: "a,b\n\nc,d\ne,f\n", opts: Options{HeaderRow: 3}, want: "c|d¶e|f"},
		"header rows":    {text: "a,b\nc,d\ne,f\n", opts: Options{HeaderRows: 2}, want: "a / c|b / d¶e|f"},
		"one header row": {
			text: ",M,M\nid,A,B\n1,1,0\n", opts: Options{HeaderRow: 1, HeaderRows: 1},
			want: "column 1|M|M #2¶id|A|B¶1|1|0", note: "is named",
		},
		"no header": {text: "1,a\n2,b\n", opts: Options{NoHeader: true}, want: "column 1|column 2¶1|a¶2|b"},
	})
}
